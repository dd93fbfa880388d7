"""What several algorithms use: registers, arithmetic, primes, propagation and remainders."""
