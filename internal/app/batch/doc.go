// Package batch plans many scenarios on all cores and writes one result line
// for each, in the order of the input and in constant memory.
package batch
