package fleet

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/verify"
)

// dodging returns a vehicle's route so far, pushed past each of the others that it meets, as a guess.
// From a plain overlap the solver would leave by another side in each interval, and by none in a
// meeting head-on. So the whole meeting is moved one way: across the relative velocity, to the
// nearer side, or else to the right.
func (f *fleet) dodging(v *vehicle, traffic []passer) *traj.Trajectory {
	guess, own := v.now.Trajectory.Clone(), v.now.movers()[0].motion
	for _, o := range traffic {
		m, meets := verify.Conflict(f.ctx, v.now.course, o.route.course, f.margin(v, o.vehicle))
		if !meets {
			continue
		}
		other, reach := o.route.movers()[0].motion, v.World.Bodies[0].Reach+o.World.Bodies[0].Reach
		const instant = 0.1 // s
		offset := func(t float64) geom.Vec { return own.Pose(t).T.Sub(other.Pose(t).T) }
		nearest := m.Time
		for nearest < guess.Duration() && offset(nearest+instant).Norm() < offset(nearest).Norm() {
			nearest += instant
		}
		velocity := offset(nearest + instant).Sub(offset(nearest - instant)).Scale(0.5 / instant)
		away := velocity.Cross(geom.Vec{Z: 1}).Unit()
		if away.Dot(offset(nearest)) < -verify.Tolerance {
			away = away.Scale(-1)
		}
		gap, ours, theirs := math.Inf(1), &v.World.Bodies[0], &o.World.Bodies[0]
		for i, a := range ours.Parts {
			for j, b := range theirs.Parts {
				if ours.Heights[i].Meets(theirs.Heights[j]) {
					gap = min(gap, geom.Gap(a, own.Pose(nearest), b, other.Pose(nearest), away))
				}
			}
		}
		// The push is whole while they are abreast, and fades over as long again, or towards an end.
		push, abreast := away.Scale(max(f.margin(v, o.vehicle)-gap, 0)), reach/velocity.Norm()
		for k, t := range guess.T {
			share := min(1, 2-math.Abs(t-nearest)/abreast, t/abreast, (guess.Duration()-t)/abreast)
			for axis, i := range v.World.Position {
				if share > 0 {
					guess.X[k][i] += share * [3]float64{push.X, push.Y}[axis]
				}
			}
		}
	}
	return &guess
}
