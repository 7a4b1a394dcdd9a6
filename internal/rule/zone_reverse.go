package rule

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/model/sym"
	"github.com/obca/obca/internal/model/traj"
	"github.com/obca/obca/internal/optimize/ocp"
	"github.com/obca/obca/internal/search"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
)

// noReversing is the rule of the zones with reverse: false.
type noReversing struct{ zones []zone.Zone }

func newNoReversing(w *world.World) Rule {
	if !w.Zones.Any(func(z *zone.Zone) bool { return z.NoReverse }) || w.Traits.Find(motion.Speed) < 0 {
		return nil
	}
	return noReversing{w.Zones.Zones}
}

func (r noReversing) Guide(p *search.Problem) {
	f, hindrances := p.Finder(), p.Hindrances()
	p.Prices.Rules = append(p.Prices.Rules, func(v *path.Vehicle, from motion.Pose, m motion.Move) (seconds, toll float64) {
		if m.Gear() != motion.Reverse || v.Rough {
			return 0, 0
		}
		chords(v, from, m, &f.Box, func(from, to geom.Vec) bool {
			for _, c := range f.Cross(from, to, 0) {
				if r.asks(c.Zone) && (c.To-c.From)*to.Sub(from).Norm() > strayInSearch {
					seconds = math.Inf(1)
					hindrances.Note(r.zones[c.Zone].Name)
				}
			}
			return seconds == 0
		})
		return seconds, 0
	})
}

func (r noReversing) Load(b *ocp.Builder) ocp.Reviser { return newSides(b, r) }

func (r noReversing) asks(z int) bool { return r.zones[z].NoReverse }

func (noReversing) implied(_ int, by []int) bool { return len(by) > 0 }

func (noReversing) room(b *ocp.Builder, k, _ int) float64 {
	w := b.World()
	return min(w.Speed(b.State(k), b.Input(k)), w.Speed(b.State(k+1), b.Input(k))) / usualSpeed(b)
}

func (noReversing) require(b *ocp.Builder, k int, zones []int) bool {
	if len(zones) == 0 {
		b.Drop(k, 0)
	} else {
		b.Require(k, 0, inGear{}, gearSign(1))
	}
	return false
}

func usualSpeed(b *ocp.Builder) float64 { return max(b.MeanSpeed(), traj.StandingSpeed) }

// gearSign is the Lookup of inGear: 1 for forwards, or −1.
type gearSign float64

func (g gearSign) Parameters(b *ocp.Builder, _ int, into []float64) {
	into[0] = float64(g) / usualSpeed(b)
}

// inGear is a multiple of the speed at each control point.
type inGear struct{}

func (inGear) Parameters() int { return 1 }

func (inGear) Express(in ocp.Interval, p []sym.Expr) (rows []sym.Expr) {
	speed := in.World().Traits.Find(motion.Speed)
	for _, x := range in.States() {
		if speed >= len(x) {
			return []sym.Expr{in.Input()[speed-len(x)].Mul(p[0])}
		}
		rows = append(rows, x[speed].Mul(p[0]))
	}
	return rows
}
