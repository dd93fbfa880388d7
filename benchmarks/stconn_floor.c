/* Speed yardstick: one run of LONG and SHORT with U = V, written directly in C: no meters, plain
   array registers. Edges are pairs of vertices from 0 to N - 1, sorted, and none is a loop.
   Build: cc -O2 stconn_floor.c     Run: ./a.out N LAMBDA CLASSES PRIME S T U1 V1 U2 V2 ... */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static int n, classes, size, short_levels, long_levels, *first, *heads;
static uint64_t p, base_cases, *r1, *r2, *r3;

static inline void add(uint64_t *to, uint64_t value, int sign) {
  *to = (*to + (sign > 0 ? value : p - value)) % p;
}

static void propagate_short(uint64_t *in, uint64_t *out, uint64_t *mid, int c_in, int c_out,
                            int level, int sign) {
  if (level == 0) {
    base_cases++;
    for (int k = 0, u = c_in * size; k < size && u < n; k++, u++) {
      if (c_in == c_out) add(&out[k], in[k], sign);
      for (int edge = first[u]; edge < first[u + 1]; edge++) {
        int j = heads[edge] - c_out * size;
        if (0 <= j && j < size) add(&out[j], in[k], sign);
      }
    }
    return;
  }
  for (int c_mid = 0; c_mid < classes; c_mid++) {
    propagate_short(mid, out, in, c_mid, c_out, level - 1, -sign);
    propagate_short(in, mid, out, c_in, c_mid, level - 1, 1);
    propagate_short(mid, out, in, c_mid, c_out, level - 1, sign);
    propagate_short(in, mid, out, c_in, c_mid, level - 1, -1);
  }
}

static void load(uint64_t *in, int c, int sign) {
  for (int v = 0; v < n; v++)
    if (c * size <= v && v < (c + 1) * size) add(&r1[v - c * size], in[v], sign);
}

static void collect(uint64_t *out, int c, int sign) {
  for (int v = 0; v < n; v++)
    if (c * size <= v && v < (c + 1) * size) add(&out[v], r2[v - c * size], sign);
}

static void short_walks(uint64_t *in, uint64_t *out, int sign) {
  for (int c_in = 0; c_in < classes; c_in++)
    for (int c_out = 0; c_out < classes; c_out++) {
      collect(out, c_out, -sign);
      propagate_short(r1, r2, r3, c_in, c_out, short_levels, -1);
      collect(out, c_out, sign);
      propagate_short(r1, r2, r3, c_in, c_out, short_levels, 1);
      load(in, c_in, 1);
      collect(out, c_out, -sign);
      propagate_short(r1, r2, r3, c_in, c_out, short_levels, 1);
      collect(out, c_out, sign);
      propagate_short(r1, r2, r3, c_in, c_out, short_levels, -1);
      load(in, c_in, -1);
    }
}

static void propagate_long(uint64_t *in, uint64_t *out, uint64_t *mid, int level, int sign) {
  if (level == 0) {
    short_walks(in, out, sign);
    return;
  }
  propagate_long(mid, out, in, level - 1, -sign);
  propagate_long(in, mid, out, level - 1, 1);
  propagate_long(mid, out, in, level - 1, sign);
  propagate_long(in, mid, out, level - 1, -1);
}

int main(int argc, char **argv) {
  if (argc < 7 || argc % 2 == 0)
    return fprintf(stderr, "usage: %s N LAMBDA CLASSES PRIME S T [U V]...\n", argv[0]), 2;
  n = atoi(argv[1]), classes = atoi(argv[3]), p = atoi(argv[4]);
  int s = atoi(argv[5]), t = atoi(argv[6]), edges = (argc - 7) / 2;
  size = (n + classes - 1) / classes;
  while (1 << short_levels < atoi(argv[2])) short_levels++;
  while (1 << long_levels < n) long_levels++;

  first = calloc(n + 1, sizeof *first), heads = calloc(edges + 1, sizeof *heads);
  for (int k = 0; k < edges; k++)
    first[atoi(argv[7 + 2 * k]) + 1]++, heads[k] = atoi(argv[8 + 2 * k]);
  for (int u = 0; u < n; u++) first[u + 1] += first[u];
  uint64_t *in = malloc(3 * (n + size) * sizeof *in), *out = in + n, *mid = out + n, count = 0;
  r1 = mid + n, r2 = r1 + size, r3 = r2 + size;
  for (int i = 0; i < 3 * (n + size); i++) in[i] = rand() % p;

  clock_t start = clock();
  add(&count, out[t], -1);
  propagate_long(in, out, mid, long_levels, -1);
  add(&count, out[t], 1);
  propagate_long(in, out, mid, long_levels, 1);
  add(&in[s], 1, 1);
  add(&count, out[t], -1);
  propagate_long(in, out, mid, long_levels, 1);
  add(&count, out[t], 1);
  propagate_long(in, out, mid, long_levels, -1);
  add(&in[s], 1, -1);
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  printf("{\"walks_mod_prime\": %lu, \"base_cases\": %lu, \"seconds\": %.6f}\n", count, base_cases,
         seconds);
}
