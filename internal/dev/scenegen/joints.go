package scenegen

import (
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// A hitch and a hinge that steers can bend at least this far, in radians, before the bodies on them meet.
const leastHitchSwing, leastHingeSwing = 0.7, 0.25

// vehicle returns a vehicle of the given length whose pace suits its size, and whose bodies let it turn.
func (r random) vehicle(kind string, length float64) scenario.Vehicle {
	for {
		v := r.anyVehicle(kind, length)
		if len(world.BodyShapes(v)) == 1 || !slices.ContainsFunc(must(world.New(&scenario.Scenario{Vehicle: v})).Joints, isStiff) {
			return v
		}
	}
}

func isStiff(j world.Joint) bool {
	if j.Less == motion.None {
		return j.Free.Half() < leastHingeSwing
	}
	return j.Free.Half() < leastHitchSwing
}

// hitchRoom is how far any hitch is from where its bodies meet.
func hitchRoom(w *world.World, x []float64) float64 {
	room := math.Inf(1)
	for _, j := range w.Joints {
		if j.Less != motion.None {
			room = min(room, j.Of(x)-j.Free.Min, j.Free.Max-j.Of(x))
		}
	}
	return room
}

// freeRange returns the limits of a state, less what would fold the vehicle into itself.
func freeRange(w *world.World, state int) motion.Range {
	r := motion.Range{Min: w.Model.States[state].Min, Max: w.Model.States[state].Max}
	for _, j := range w.Joints {
		if j.State == state && j.Less == motion.None {
			r = motion.Range{Min: max(r.Min, j.Free.Min), Max: min(r.Max, j.Free.Max)}
		}
	}
	return r
}

// nearsItself reports whether two bodies that share no joint come near each other.
func (d *driver) nearsItself(x []float64) bool {
	const gaps = 4 // of those that a planner keeps
	poses := make([]geom.Pose, len(d.world.Bodies))
	d.evaluator.Poses(x, poses)
	return slices.ContainsFunc(d.world.Loose, func(pair world.BodyPair) bool {
		return d.world.Separation(pair, poses, gaps*pair.Gap).Distance < gaps*pair.Gap
	})
}
