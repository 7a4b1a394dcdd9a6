// Package dynamics turns a vehicle model into numbers: derivatives, poses, integrated
// states with a proven error, and proven bounds on how its bodies can move.
package dynamics
