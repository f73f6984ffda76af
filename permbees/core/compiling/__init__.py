"""What kernels need: the decorators, the cache, random numbers and a shared counter."""
