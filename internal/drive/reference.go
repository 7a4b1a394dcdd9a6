package drive

import (
	"math"
	"slices"

	"github.com/obca/obca/internal/model/traj"
)

// reference is a motion to track: a manoeuvre or a stop. Its knots are so close that straight lines join
// them well, and it stands still after the last.
type reference struct {
	traj.Trajectory
	start float64 // the time of its first knot
	// guarded is the time up to which moving obstacles count. A manoeuvre is not bent to dodge one that
	// reaches the goal later.
	guarded float64
	// At each knot: the gear (1, −1, or 0 for none), the clearance to keep, and the matrix P for which
	// eᵀ·P·e is the least cost of tracking the rest from an error e.
	gears, clearance []float64
	costToGo         []matrix
	pauses           []bool // for each knot: see pausesOf
}

const (
	referenceStep = 0.1 // s, at most, between knots
	// Below this share of its scale, a speed belongs to no gear.
	creepShare = 0.005
	// A stop is laid out with this share of the braking, which leaves the rest to feedback.
	brakingShare = 0.9
	// The tracker keeps at most this share of the reference's own clearance, so that it can follow it.
	clearanceShare = 0.9
)

func (r *reference) end() float64 { return r.start + r.Duration() }

// knot returns the last knot at or before a time.
func (r *reference) knot(t float64) int {
	if t >= r.end() {
		return len(r.U)
	}
	return r.Interval(t - r.start)
}

func (r *reference) stateAt(t float64) []float64 {
	x := make([]float64, len(r.X[0]))
	r.Interpolate(t-r.start, x)
	return x
}

// meanInput writes the mean input between two times.
func (r *reference) meanInput(from, to float64, rest, out []float64) {
	copy(out, rest)
	from, to = from-r.start, to-r.start
	for k := r.Interval(from); k < len(r.U) && r.T[k] < to; k++ {
		share := max(min(to, r.T[k+1])-max(from, r.T[k]), 0) / (to - from)
		addScaled(out, share, r.U[k])
		addScaled(out, -share, rest)
	}
}

// subdivided returns the same motion with close knots.
func (k *kinematics) subdivided(t traj.Trajectory) traj.Trajectory {
	var out traj.Trajectory
	for i, u := range t.U {
		parts := math.Ceil((t.T[i+1] - t.T[i]) / referenceStep)
		x, step := slices.Clone(t.X[i]), (t.T[i+1]-t.T[i])/parts
		for part := range int(parts) {
			out.T, out.X, out.U = append(out.T, t.T[i]+float64(part)*step), append(out.X, slices.Clone(x)), append(out.U, u)
			k.advance(x, u, step)
		}
	}
	out.T, out.X = append(out.T, t.Duration()), append(out.X, slices.Clone(t.X[len(t.U)]))
	return out
}

// coasting returns the motion from x with the inputs at rest, for as long as a stop can take.
func (k *kinematics) coasting(x []float64, start float64) *reference {
	t := traj.Trajectory{T: []float64{0, k.stoppingTime(x)/brakingShare + referenceStep}, X: [][]float64{x, slices.Clone(x)}, U: [][]float64{k.Rest}}
	k.advance(t.X[1], k.Rest, t.Duration())
	return &reference{Trajectory: k.subdivided(t), start: start}
}

// stopAlong returns a stop from the state x that keeps to the path of r from the time now. It plays r
// ever more slowly, so that the time needed to stop falls as fast as the clock runs.
func (k *kinematics) stopAlong(r *reference, x []float64, now float64) traj.Trajectory {
	needed := k.stoppingTime(x)
	steps := int(math.Ceil(needed / brakingShare / referenceStep))
	stop, step := traj.New(steps, k.n, k.m), needed/brakingShare/float64(max(steps, 1))
	paceAt := func(played, left float64) float64 {
		return min(1, left/max(k.stoppingTime(r.stateAt(played)), negligible))
	}
	for i := range stop.T {
		left := needed * float64(steps-i) / float64(max(steps, 1))
		stop.T[i], stop.X[i] = float64(i)*step, k.paced(r.stateAt(now), paceAt(now, left))
		now += step * paceAt(now, max(left-brakingShare*step/2, 0))
	}
	for i := range stop.U {
		stop.U[i] = k.inputBetween(stop.X[i], stop.X[i+1], step)
	}
	return stop
}

// inputBetween returns the input within the limits that best leads from one state to another, by least squares.
func (k *kinematics) inputBetween(from, to []float64, seconds float64) []float64 {
	const damping = 1e-6 // for an input that has no effect here
	reached := slices.Clone(from)
	jacobian := k.linearize(reached, k.Rest, seconds)
	// The normal equations over (−1, Δu).
	residuals, normal := newMatrix(k.n, 1+k.m), newMatrix(1+k.m, 1+k.m)
	for i, row := range residuals {
		row[0] = (to[i] - reached[i]) / k.Scale[i]
		addScaled(row[1:], 1/k.Scale[i], jacobian[i][k.n:])
	}
	normal.addTransposedProduct(1, residuals, residuals)
	for j := range k.m {
		normal[1+j][1+j] += damping / square(k.Scale[k.n+j])
	}
	normal.eliminate(1)
	change, u := make([]float64, k.m), make([]float64, k.m)
	for j, row := range normal[1:] {
		change[j] = (row[0] - dot(change[:j], row[1:])) / row[1+j]
		low, high := k.input(j).Limits()
		u[j] = clamp(k.Rest[j]+change[j], low, high)
	}
	return u
}

// newReference prepares a motion with close knots for tracking.
func (w *weights) newReference(t traj.Trajectory, start float64, s *scene, clearance float64) *reference {
	r := &reference{Trajectory: t, start: start, guarded: math.Inf(1), gears: w.gearsOf(t), costToGo: w.costToGo(t)}
	r.pauses = pausesOf(s.world, r)
	for i, x := range t.X {
		own := s.clearance(w.posesAt(x), start+t.T[i], clearance/clearanceShare)
		r.clearance = append(r.clearance, clearanceShare*max(own, 0))
	}
	return r
}

// gearsOf gives a pause the gear that follows it, and the end the gear that led to it.
func (v *Vehicle) gearsOf(t traj.Trajectory) []float64 {
	gears := make([]float64, len(t.X))
	if v.Gear < 0 {
		return gears
	}
	from := 0
	for i, x := range t.X {
		if speed := x[v.Gear]; math.Abs(speed) > creepShare*v.Scale[v.Gear] {
			for ; from <= i; from++ {
				gears[from] = math.Copysign(1, speed)
			}
		}
	}
	for ; from > 0 && from < len(gears); from++ {
		gears[from] = gears[from-1]
	}
	return gears
}
