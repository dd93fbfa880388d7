"""The native engine: the same instructions, compiled with LLVM."""
