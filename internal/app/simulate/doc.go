// Package simulate puts the driver in a loop with a simulated vehicle that is noisy, late and not quite its
// model, and judges the true motion.
package simulate
