package avoid

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/optimize/nlp"
)

// Formulation is how the support functions are written.
type Formulation int

// The formulations.
const (
	// Planes keeps the normal itself, and uses multipliers only for a set in
	// general conic form, whose support function has no formula.
	Planes Formulation = iota
	// Distance is Propositions 1 and 3: λ, μ and ‖Aᵀλ‖ ≤ 1. It has no slack,
	// because λ = 0 would make any overlap cost no more than the margin.
	Distance
	// SignedDistance is Theorems 1 and 2: λ, μ, ‖Aᵀλ‖ = 1 and a slack.
	SignedDistance
)

// Penalty prices a block's slack s at Linear·s + Quadratic·s²/2 + Quartic·s⁴/4. The slack is
// the block's first local, and s ≥ 0 its first row.
type Penalty struct{ Linear, Quadratic, Quartic float64 }

func (p Penalty) cost(s float64) float64 { return s * (p.Linear + s*(p.Quadratic/2+p.Quartic*s*s/4)) }

func (p Penalty) slope(s float64) float64 { return p.Linear + s*(p.Quadratic+p.Quartic*s*s) }

func (p Penalty) curvature(s float64) float64 { return p.Quadratic + 3*p.Quartic*s*s }

// Pair is one convex part of a body and one of an obstacle, over one interval.
// The control poses are the body's in the obstacle's frame.
type Pair struct {
	Layout
	Body, Obstacle geom.Convex
	Margin         float64
	Penalty        Penalty
	// Normal is a guess of the unit vector from the obstacle to the body.
	Normal geom.Vec
	// Offset moves the obstacle, for Aim and Gap only.
	Offset geom.Vec
}

// Gap is how far the body's control poses lie beyond the obstacle along n.
func (p *Pair) Gap(y []float64, n geom.Vec) float64 {
	nearest := math.Inf(1)
	for j := range p.Controls {
		pose := y[j*p.Width():]
		own := p.unturn(pose, n)
		nearest = min(nearest, n.Dot(p.origin(pose))+own.Dot(p.Body.Support(own.Scale(-1))))
	}
	return nearest - n.Dot(p.Obstacle.Support(n).Add(p.Offset))
}

// Separator is the rows that keep a Pair apart.
type Separator interface {
	nlp.Rows
	// Start sets the locals from the geometry, and the multipliers that it knows.
	Start(y, w, multipliers []float64)
	// Direction is the separating plane's unit normal.
	Direction(w []float64) geom.Vec
	// Slack is by how much the rows are allowed to miss.
	Slack(w []float64) float64
}

// Factory makes blocks, and reuses their memory after a Reset.
type Factory struct {
	polygons Pool[polygons]
	general  Pool[general]
	affine   Pool[Affine]
}

// Reset takes back every block.
func (f *Factory) Reset() {
	f.polygons.Reset()
	f.general.Reset()
	f.affine.Reset()
}

// Separate returns the rows for a pair.
func (f *Factory) Separate(p Pair, form Formulation) Separator {
	body, bodyHasVertices := p.Body.(*geom.Polytope)
	obstacle, obstacleHasVertices := p.Obstacle.(*geom.Polytope)
	if form == Planes && p.Dim == 2 && p.Turns && bodyHasVertices && obstacleHasVertices {
		block := f.polygons.Next()
		block.init(p, body, obstacle)
		return block
	}
	block := f.general.Next()
	block.init(p, form)
	return block
}

// startPlane places a plane that passes through the obstacle's support point
// halfway across the room that is to spare, and returns its offset and slack.
// An overlap starts as a slack only where it is expected to stay.
func (p *Pair) startPlane(y []float64) (offset, slack float64) {
	spare := p.Gap(y, p.Normal) - p.Margin
	if spare < 0 && p.Penalty.Quadratic > 0 {
		return 0, -spare
	}
	return spare / 2, 0
}

// Aim sets Normal to a direction that separates the pair well over the whole
// interval, and returns the Gap along it. It stops at one that is good enough.
func (p *Pair) Aim(y []float64, enough float64) float64 {
	best := math.Inf(-1)
	try := func(n geom.Vec) bool {
		if gap := p.Gap(y, n); gap > best {
			best, p.Normal = gap, n
		}
		return best > enough || p.Controls == 1
	}
	place := geom.Pose{R: geom.Identity().R, T: p.Offset}
	first := geom.SignedDistance(p.Body, p.Pose(y, 0), p.Obstacle, place).Normal
	if try(first) {
		return best
	}
	last := geom.SignedDistance(p.Body, p.Pose(y, p.Controls-1), p.Obstacle, place).Normal
	if between := first.Add(last); !try(last) && between.Norm() > 1e-6 {
		try(between.Unit())
	}
	return best
}
