// Package bench measures the planner, and prints what it finds as tables.
//
// Machines are noisy, so whatever is compared is measured problem by problem in
// turn, within one run. Nothing is kept from one plan to the next unless a
// table says so. The comparisons with IPOPT need the build tag ipopt.
package bench
