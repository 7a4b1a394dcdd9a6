// Package track puts another planner's output into the form that the verifier judges.
//
// Bare poses say nothing about inputs, so they are joined by straight lines in every coordinate: the motion
// of a stand-in model whose inputs are the rates of its states. The verifier proves the clearance of that
// motion like any other.
//
// Whether the vehicle can drive through the poses is a question of state estimation. The package fits a motion
// of the model's own equations to them, by least squares over all states and inputs (full-information
// estimation, solved by Levenberg and Marquardt's method). The poses pass only if that motion is a witness:
// it meets every row, keeps the equations and the limits, each within its tolerance, and stays near the lines.
// So the package knows no kind of vehicle, and a fit that goes astray can be too strict but not too lenient.
package track
