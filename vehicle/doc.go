// Package vehicle describes a vehicle to the planner: the paper's dynamics f,
// constraints h, stage cost ℓ and pose map (R, t).
//
// The built-in vehicles are written with these types. To plan for another one,
// fill in a Model and set it as the scenario's Vehicle.Custom.
package vehicle
