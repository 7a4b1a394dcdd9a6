package guess

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
)

// Movers tests a vehicle against a world's moving obstacles.
type Movers struct {
	Tick  float64 // seconds in which no obstacle can pass by unseen
	Until float64 // nothing moves after this time
	Work  int     // tests made, weighted by their cost

	world *world.World
	reach []float64 // of each moving part, from its frame's origin
}

// Reset prepares for a world. In one Tick, no obstacle moves farther than stride.
func (m *Movers) Reset(w *world.World, stride float64) {
	*m = Movers{Tick: 0.5, world: w, reach: m.reach[:0]}
	for _, i := range w.Obstacles.Moving {
		part := &w.Obstacles.All[i]
		reach := world.Reach(part.Shape)
		m.reach = append(m.reach, reach)
		points := part.Motion.Waypoints
		for k, b := range points[1:] {
			a := points[k]
			if moved := (geom.Vec{X: b.X - a.X, Y: b.Y - a.Y, Z: b.Z - a.Z}).Norm() + reach*math.Abs(b.Yaw-a.Yaw); moved > 0 {
				m.Tick, m.Until = min(m.Tick, stride*(b.T-a.T)/moved), max(m.Until, b.T)
			}
		}
	}
	m.Tick = max(m.Tick, 0.02)
}

// Any reports whether the world has a moving obstacle.
func (m *Movers) Any() bool { return len(m.reach) > 0 }

// Hit reports whether a moving obstacle is within margin of the posed bodies at time t.
func (m *Movers) Hit(poses []geom.Pose, t, margin float64) bool {
	parts := m.world.Obstacles
	m.Work++
	for b, body := range m.world.Bodies {
		at, near := poses[b].T, body.Reach+margin
		for k, i := range parts.Moving {
			part := &parts.All[i]
			if at.X < part.Lo.X-near || at.X > part.Hi.X+near || at.Y < part.Lo.Y-near || at.Y > part.Hi.Y+near {
				continue
			}
			m.Work++
			pose := part.Motion.Pose(t)
			if pose.T.Sub(at).Norm() > near+m.reach[k] {
				continue
			}
			for _, shape := range body.Parts {
				m.Work += 3
				if geom.SignedDistance(shape, poses[b], part.Shape, pose).Distance < margin {
					return true
				}
			}
		}
	}
	return false
}
