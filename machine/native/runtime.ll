; Support for generated code. A name after a dollar sign is a constant from layout.py.

define internal void @pack(ptr noalias %m) noinline {
start:
  %packed = getelementptr i64, ptr %m, i64 $packed
  %cells = getelementptr i64, ptr %m, i64 $cells
  call void @llvm.memset.p0.i64(ptr %packed, i8 0, i64 $packed_bytes, i1 false)
  %at.w = getelementptr i64, ptr %m, i64 $CELL_WIDTH
  %w = load i64, ptr %at.w
  br label %each
each:
  %cell = phi i64 [0, %start], [%next, %each]
  %bit = mul i64 %cell, %w
  %byte = lshr i64 %bit, 3
  %shift = and i64 %bit, 7
  %from = getelementptr i32, ptr %cells, i64 %cell
  %narrow = load i32, ptr %from
  %value = zext i32 %narrow to i64
  %moved = shl i64 %value, %shift
  %to = getelementptr i8, ptr %packed, i64 %byte
  %old = load i64, ptr %to, align 1
  %new = or i64 %old, %moved
  store i64 %new, ptr %to, align 1
  %next = add i64 %cell, 1
  %end = add i64 %bit, %w
  %more = icmp ult i64 %end, $length
  br i1 %more, label %each, label %done
done:
  ret void
}

; Cuts the packed tape into cells of %w bits.
define internal void @unpack(ptr noalias %m, i64 %w) noinline {
start:
  %packed = getelementptr i64, ptr %m, i64 $packed
  %cells = getelementptr i64, ptr %m, i64 $cells
  %at.w = getelementptr i64, ptr %m, i64 $CELL_WIDTH
  store i64 %w, ptr %at.w
  %high = shl i64 -1, %w
  %mask = xor i64 %high, -1
  br label %each
each:
  %cell = phi i64 [0, %start], [%next, %each]
  %bit = mul i64 %cell, %w
  %byte = lshr i64 %bit, 3
  %shift = and i64 %bit, 7
  %from = getelementptr i8, ptr %packed, i64 %byte
  %word = load i64, ptr %from, align 1
  %moved = lshr i64 %word, %shift
  %value = and i64 %moved, %mask
  %narrow = trunc i64 %value to i32
  %to = getelementptr i32, ptr %cells, i64 %cell
  store i32 %narrow, ptr %to
  %next = add i64 %cell, 1
  %end = add i64 %bit, %w
  %more = icmp ult i64 %end, $length
  br i1 %more, label %each, label %done
done:
  ret void
}

define $exported void @take_over(ptr noalias %m, i64 %w, i64 %p) {
  %stack = call ptr @llvm.stacksave.p0()
  %here = ptrtoint ptr %stack to i64
  %floor = sub i64 %here, $stack_bytes
  %at.floor = getelementptr i64, ptr %m, i64 $STACK_FLOOR
  store i64 %floor, ptr %at.floor
  call void @unpack(ptr %m, i64 %w)
  call void @set_modulus(ptr %m, i64 %p)
  ret void
}

define $exported void @hand_back(ptr noalias %m) {
  call void @pack(ptr %m)
  $forget_all
  ret void
}

define internal void @set_modulus(ptr noalias %m, i64 %p) noinline {
start:
  %at.p = getelementptr i64, ptr %m, i64 $MODULUS
  store i64 %p, ptr %at.p
  %at.seen = getelementptr i64, ptr %m, i64 $CELLS_SEEN
  store i64 0, ptr %at.seen
  %usable = icmp sge i64 %p, 2
  br i1 %usable, label %measure, label %done
measure:
  %reciprocal = udiv i64 -1, %p
  %at.reciprocal = getelementptr i64, ptr %m, i64 $RECIPROCAL
  store i64 %reciprocal, ptr %at.reciprocal
  %top = sub i64 %p, 1
  %zeros = call i64 @llvm.ctlz.i64(i64 %top, i1 false)
  %w = sub i64 64, %zeros
  %at.w = getelementptr i64, ptr %m, i64 $CELL_WIDTH
  %old = load i64, ptr %at.w
  %same = icmp eq i64 %w, %old
  br i1 %same, label %done, label %recut
recut:
  call void @pack(ptr %m)
  call void @unpack(ptr %m, i64 %w)
  br label %done
done:
  ret void
}

; Takes bits [%address, %address + %width) into the span. False if they are out of bounds.
define internal i1 @touch(ptr noalias %m, i64 %address, i64 %width) {
start:
  %at.limit = getelementptr i64, ptr %m, i64 $TAPE_LIMIT
  %limit = load i64, ptr %at.limit
  %end = add i64 %address, %width
  %farthest = call i64 @llvm.umax.i64(i64 %address, i64 %end)
  %fits = icmp ule i64 %farthest, %limit
  br i1 %fits, label %extend, label %done
extend:
  %at.span = getelementptr i64, ptr %m, i64 $SPAN
  %span = load i64, ptr %at.span
  %longer = call i64 @llvm.umax.i64(i64 %span, i64 %end)
  store i64 %longer, ptr %at.span
  br label %done
done:
  ret i1 %fits
}

define internal preserve_mostcc i1 @touch_cell(ptr noalias %m, i64 %cell) noinline cold {
start:
  %at.p = getelementptr i64, ptr %m, i64 $MODULUS
  %p = load i64, ptr %at.p
  %usable = icmp sge i64 %p, 2
  %small = icmp ult i64 %cell, $length
  %sane = and i1 %usable, %small
  br i1 %sane, label %try, label %refuse
try:
  %at.w = getelementptr i64, ptr %m, i64 $CELL_WIDTH
  %w = load i64, ptr %at.w
  %address = mul i64 %cell, %w
  %fits = call i1 @touch(ptr %m, i64 %address, i64 %w)
  br i1 %fits, label %note, label %refuse
note:
  %at.span = getelementptr i64, ptr %m, i64 $SPAN
  %span = load i64, ptr %at.span
  %seen = udiv i64 %span, %w
  %at.seen = getelementptr i64, ptr %m, i64 $CELLS_SEEN
  store i64 %seen, ptr %at.seen
  ret i1 true
refuse:
  ret i1 false
}

define internal i1 @holds_residue(ptr noalias %m, i64 %cell) {
start:
  %reached = call preserve_mostcc i1 @touch_cell(ptr %m, i64 %cell)
  br i1 %reached, label %test, label %refuse
test:
  %cells = getelementptr i64, ptr %m, i64 $cells
  %at = getelementptr i32, ptr %cells, i64 %cell
  %narrow = load i32, ptr %at
  %value = zext i32 %narrow to i64
  %at.p = getelementptr i64, ptr %m, i64 $MODULUS
  %p = load i64, ptr %at.p
  %below = icmp ult i64 %value, %p
  ret i1 %below
refuse:
  ret i1 false
}

; Counts a change of the watched bit, given the bits that changed from %address on.
define internal void @watch(ptr noalias %m, i64 %address, i64 %changed) {
  %at.watch = getelementptr i64, ptr %m, i64 $WATCH
  %watch = load i64, ptr %at.watch
  %distance = sub i64 %watch, %address
  %shift = call i64 @llvm.umin.i64(i64 %distance, i64 63)
  %moved = lshr i64 %changed, %shift
  %hit = and i64 %moved, 1
  %at.count = getelementptr i64, ptr %m, i64 $WATCHED_CHANGES
  %count = load i64, ptr %at.count
  %more = add i64 %count, %hit
  store i64 %more, ptr %at.count
  ret void
}

; Flips the bits of %mask in a raw field. Returns the field's old value, or -1 for a fault.
define internal i64 @flip(ptr noalias %m, i64 %address, i64 %width, i64 %mask) {
start:
  %spare = sub i64 %width, 1
  %sane = icmp ult i64 %spare, $widest_field
  br i1 %sane, label %masked, label %refuse
masked:
  %excess = lshr i64 %mask, %width
  %within = icmp eq i64 %excess, 0
  br i1 %within, label %bounded, label %refuse
bounded:
  %fits = call i1 @touch(ptr %m, i64 %address, i64 %width)
  br i1 %fits, label %find, label %refuse
find:
  call void @watch(ptr %m, i64 %address, i64 %mask)
  %cells = getelementptr i64, ptr %m, i64 $cells
  %at.w = getelementptr i64, ptr %m, i64 $CELL_WIDTH
  %w = load i64, ptr %at.w
  %first = udiv i64 %address, %w
  %offset = urem i64 %address, %w
  %high = shl i64 -1, %w
  %whole = xor i64 %high, -1
  br label %each
each:
  %cell = phi i64 [%first, %find], [%next, %each]
  %skip = phi i64 [%offset, %find], [0, %each]
  %taken = phi i64 [0, %find], [%total, %each]
  %so.far = phi i64 [0, %find], [%gathered, %each]
  %at = getelementptr i32, ptr %cells, i64 %cell
  %narrow = load i32, ptr %at
  %old = zext i32 %narrow to i64
  %part = lshr i64 %old, %skip
  %placed = shl i64 %part, %taken
  %gathered = or i64 %so.far, %placed
  %rest = lshr i64 %mask, %taken
  %aligned = shl i64 %rest, %skip
  %flips = and i64 %aligned, %whole
  %new = xor i64 %old, %flips
  %stored = trunc i64 %new to i32
  store i32 %stored, ptr %at
  %got = sub i64 %w, %skip
  %total = add i64 %taken, %got
  %next = add i64 %cell, 1
  %more = icmp ult i64 %total, %width
  br i1 %more, label %each, label %done
done:
  %beyond = shl i64 -1, %width
  %field = xor i64 %beyond, -1
  %value = and i64 %gathered, %field
  ret i64 %value
refuse:
  ret i64 -1
}
