package simulate

import (
	"github.com/obca/obca/internal/world/zone"
)

// watchZones notes how far the last seconds have broken the rules of the zones.
func (l *Loop) watchZones(seconds float64) {
	if l.world.Zones == nil {
		return
	}
	at, u := l.poses[0].T, l.inputs[0].input
	velocity, _ := l.evaluator.Velocity(l.state, u)
	reverses := l.world.Speed(l.state, u) < 0
	if l.backtracked == nil {
		l.backtracked = make([]float64, len(l.world.Zones.Zones))
	}
	for _, c := range (&zone.Finder{Set: l.world.Zones}).Cross(at, at, 0) {
		z, against := &l.world.Zones.Zones[c.Zone], 0.0
		l.Speeding = max(l.Speeding, velocity.Norm()-z.MaxSpeed)
		if z.Way != nil {
			against = seconds * max(z.Way.Against(velocity, at, 0), 0)
		}
		if reverses && z.NoReverse {
			against = seconds * velocity.Norm()
		} else if reverses {
			allowed := min(against, z.Backtrack-l.backtracked[c.Zone])
			against, l.backtracked[c.Zone] = against-allowed, l.backtracked[c.Zone]+allowed
		}
		l.WrongWay += against
	}
}
