package traj

// SameInstant is how far, in seconds, a time in a file may step back and still count as a repeat of the one before.
// It covers the rounding of a Unix time in a double.
const SameInstant = 1e-6
