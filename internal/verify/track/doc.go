// Package track puts another planner's output into the form that the verifier judges.
//
// Bare poses say nothing about inputs, so they are joined by straight lines in every coordinate: the motion
// of a stand-in model whose inputs are the rates of its states. The verifier proves the clearance of that
// motion like any other. Speeds, accelerations and steering can only be estimated, by differences.
package track
