// Package geom describes convex shapes in two and three dimensions and
// measures the distance between them.
//
// A shape is a [Polytope], a [NormBall] or a [ConicSet]. Each has a support
// function and the conic form {y : b − A·y ∈ K} of Zhang, Liniger and Borrelli,
// "Optimization-Based Collision Avoidance" (the paper, below). Curved shapes
// are never replaced by polygons.
//
// [SignedDistance] places two shapes and returns their distance, or minus their
// penetration depth, with a separating direction and witness points.
// [SignedDistanceP] does the same in a p-norm, and [Certify] turns either answer
// into the paper's dual variables λ and μ.
//
// These rules hold throughout:
//
//   - Shapes are immutable and safe for concurrent use. They come from the
//     constructors, which check their input; a zero value is not a shape.
//   - The plane is Z = 0. The pose of a planar shape turns about Z and has no Z
//     translation. A pose's matrix is a rotation.
//   - Lengths have no fixed unit. Tolerances are relative to the shapes' size.
package geom
