// Package dynamics turns a vehicle model into numbers: derivatives, integrated
// states, poses, and proven bounds on how its bodies can move.
package dynamics
