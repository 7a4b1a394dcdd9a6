package drive

import (
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// addSelf keeps the vehicle's bodies apart: by the free range of a joint, or else by their linearised distance.
// The poses at x and their slopes must be current.
func (t *tracker) addSelf(rows *softRows, w *world.World, x []float64) {
	kept := w.WithReserve(t.reserve.Limits/2, t.reserve.Margin/2) // half of what a plan leaves, as with obstacles
	for _, j := range kept.Joints {
		for side, room := range [2]float64{j.Of(x) - j.Free.Min, j.Free.Max - j.Of(x)} {
			unit := t.units[j.State]
			if room < t.Scale[j.State] {
				slopes := t.arena.Vector(t.n)
				slopes[j.State] = float64(1 - 2*side)
				if j.Less != motion.None {
					slopes[j.Less] = -slopes[j.State] * t.units[j.Less] / unit
				}
				rows.add(room/unit, slopes)
			}
		}
	}
	for _, pair := range kept.Loose {
		reach := pair.Gap + nearUnits*t.length
		if apart := w.Separation(pair, t.poses, reach); apart.Distance < reach {
			rows.add((apart.Distance-pair.Gap)/t.length, t.slopesBetween(pair, apart))
		}
	}
}

// slopesBetween differentiates the distance between two bodies by the states.
func (t *tracker) slopesBetween(pair world.BodyPair, apart geom.Separation) []float64 {
	onA, onB := t.poses[pair.A].Inverse().Apply(apart.OnA), t.poses[pair.B].Inverse().Apply(apart.OnB)
	slopes := t.arena.Vector(t.n)
	for i := range slopes {
		slopes[i] = apart.Normal.Dot(t.slopes[i][pair.A].Apply(onA).Sub(t.slopes[i][pair.B].Apply(onB))) * t.units[i] / t.length
	}
	return slopes
}
