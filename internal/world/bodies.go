package world

import (
	"fmt"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// Articulation is what keeps a vehicle from driving through itself. Its slices are immutable.
type Articulation struct {
	// Pairs has the bodies that must never overlap: those that are apart when the vehicle stands
	// straight, or for a custom model at the start. Only parts whose heights meet count.
	Pairs []BodyPair
	// A planner keeps all of them apart if it holds the Joints in their free ranges, and tests the Loose pairs.
	Joints []Joint
	Loose  []BodyPair
}

// BodyPair is two of a vehicle's bodies. A is the earlier.
type BodyPair struct {
	A, B int
	// Gap is the distance for a planner to keep, so that its own errors cannot close it.
	Gap float64
	// States has those that move one against the other. Idle of them have nothing to do with driving, as an arm's have not.
	States []int
	Idle   int

	straight float64 // their distance when the vehicle stands straight
}

const (
	// Bodies that are no farther apart than this, in metres, are built into each other, as a semi-trailer and its tractor are.
	builtTogether = 1e-3
	// A planner's Gap is this many metres and this share of the bodies' reach: several times what a joint moves
	// them by within the verifier's tolerance.
	leastSelfGap, selfGapShare = 2e-3, 4e-3
)

// articulate finds the pairs of bodies and their joints. The start must be set.
func (w *draft) articulate(v scenario.Vehicle) {
	if len(w.Bodies) < 2 {
		return
	}
	straight, p := w.Start, newBodyProbe(&w.World)
	if !isDerived(v) {
		straight = make([]float64, len(w.Start))
	}
	poses := p.posesAt(straight)
	for a := range w.Bodies {
		for b := a + 1; b < len(w.Bodies); b++ {
			pair := BodyPair{A: a, B: b}
			if pair.straight = w.Separation(pair, poses, math.Inf(1)).Distance; pair.straight > builtTogether && !math.IsInf(pair.straight, 1) {
				pair.Gap = min(leastSelfGap+selfGapShare*max(w.Bodies[a].Reach, w.Bodies[b].Reach), pair.straight/2)
				w.Pairs = append(w.Pairs, pair)
			}
		}
	}
	p.findStates(w.Pairs)
	for _, pair := range w.Pairs {
		if len(pair.States) == 0 {
			continue
		}
		joint, decides := p.jointOf(pair, straight)
		if !decides {
			pair.Idle = p.countIdle(pair.States)
			w.Loose = append(w.Loose, pair)
		} else if joint.Free != unlimited {
			w.Joints = append(w.Joints, joint)
		}
	}
}

// Separation returns the separation of a pair's bodies, with the limit as its distance if they are no nearer.
func (v *Vehicle) Separation(pair BodyPair, poses []geom.Pose, limit float64) geom.Separation {
	return v.Bodies[pair.A].separation(poses[pair.A], v.Bodies[pair.B], poses[pair.B], limit)
}

// ball is around one part of a body.
type ball struct {
	centre geom.Vec
	radius float64
}

func ballAround(part geom.Convex) ball {
	lo, hi := geom.Bounds(part, geom.Identity())
	return ball{lo.Add(hi).Scale(0.5), hi.Sub(lo).Norm() / 2}
}

// separation has the limit as its distance if the bodies are no nearer.
func (b Body) separation(at geom.Pose, other Body, otherAt geom.Pose, limit float64) geom.Separation {
	best := geom.Separation{Distance: limit}
	if at.T.Sub(otherAt.T).Norm()-b.Reach-other.Reach >= limit {
		return best
	}
	seen := otherAt.Inverse().Mul(at)
	for i, shape := range b.Parts {
		own := b.balls[i]
		centre := seen.Apply(own.centre)
		for j, part := range other.Parts {
			if !b.Heights[i].Meets(other.Heights[j]) {
				continue
			}
			theirs := other.balls[j]
			if between, within := centre.Sub(theirs.centre), best.Distance+own.radius+theirs.radius; between.Dot(between) >= within*math.Abs(within) {
				continue
			}
			if s := geom.SignedDistance(shape, at, part, otherAt); s.Distance < best.Distance {
				best = s
			}
		}
	}
	return best
}

// NameOf names a pair, as in "the tractor and trailer 2".
func (v *Vehicle) NameOf(pair BodyPair) string {
	return v.Bodies[pair.A].Name + " and " + v.Bodies[pair.B].Name
}

// bodyName is for messages. Those of a custom model have only their places.
func bodyName(v scenario.Vehicle, body int) string {
	switch {
	case isDerived(v):
		return fmt.Sprintf("body %d", body+1)
	case v.Model == "articulated":
		return [2]string{"the front half", "the rear half"}[body]
	case body == 0:
		return "the tractor"
	case len(v.Trailers) > 1:
		return fmt.Sprintf("trailer %d", body)
	}
	return "the trailer"
}

// SelfOverlap says how the vehicle overlaps itself wherever in a target it stands, as in
// "makes the tractor and the trailer overlap by 0.2 m". It is empty if there may be a place where it does not.
func (w *World) SelfOverlap(t Target) string {
	if len(w.Pairs) == 0 {
		return ""
	}
	p := newBodyProbe(w)
	for _, pair := range w.Pairs {
		x := t.State
		if i := slices.IndexFunc(w.Joints, func(j Joint) bool { return j.Pair.A == pair.A && j.Pair.B == pair.B }); i >= 0 {
			x = w.straightened(t, &w.Joints[i])
		} else if slices.ContainsFunc(pair.States, func(i int) bool { return w.leeway(t, i) > 0 }) {
			continue
		}
		if gap := p.gapAt(pair, x); gap <= 0 {
			return fmt.Sprintf("makes %s overlap by %.3g m", w.NameOf(pair), math.Abs(gap))
		}
	}
	return ""
}

// leeway is how far a state may lie from a target's.
func (w *World) leeway(t Target, state int) float64 {
	switch {
	case t.Free != nil && t.Free[state]:
		return math.Inf(1)
	case w.Model.States[state].Heading:
		return t.Tolerance.Yaw
	case slices.Contains(w.Position, state):
		return t.Leeway()
	}
	return 0
}

// WithReserve returns the articulation for a vehicle that will not follow its plan exactly. Each joint loses
// a share of its free range, and the angle that moves its body by so many metres. The other pairs keep those
// metres more between them. Neither takes over half of what there is.
func (v *Vehicle) WithReserve(share, metres float64) Articulation {
	a := Articulation{v.Pairs, slices.Clone(v.Joints), slices.Clone(v.Loose)}
	for i := range a.Joints {
		j := &a.Joints[i]
		drawnIn := func(end float64) float64 {
			swing := math.Abs(end - j.straight)
			return j.straight + math.Copysign(max((1-share)*swing-metres/v.Bodies[j.Pair.B].Reach, swing/2), end-j.straight)
		}
		j.Free.Min, j.Free.Max = drawnIn(j.Free.Min), drawnIn(j.Free.Max)
	}
	for i, pair := range a.Loose {
		a.Loose[i].Gap = min(pair.Gap+metres, pair.straight/2)
	}
	return a
}
