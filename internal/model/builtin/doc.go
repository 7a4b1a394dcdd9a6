// Package builtin defines the vehicles that a scenario file can name, one in
// each file. The scenario reader, its schema, the solver and the verifier all
// work from these definitions, and know no vehicle by name.
package builtin
