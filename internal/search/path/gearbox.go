package path

import (
	"math"

	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
)

// spent is what a path has used of the Gearbox.
type spent struct {
	changes  uint16
	reversed float32 // m
}

const (
	// A run is wanted to be so long that this share of it is enough for its steering. Arcs turn more than the
	// curves that ease into them, and the rest of the run has to make up for that.
	steeredShare = 0.6
	// Each second's worth of way that it lacks costs so many.
	lackPenalty = 6
	// Nodes that have reversed differently compete for a cell only within each of so many shares of the limit.
	reverseShares = 3
)

// SetPrices gives the vehicle its rules.
func (v *Vehicle) SetPrices(p Prices) {
	v.Prices, v.counts = p, p.Gearbox != world.Gearbox{}
	if rolling, rolls := v.Drive.(*motion.Rolling); rolls && v.counts {
		k, drive := *v.Kinematics, *rolling
		v.Kinematics, k.Drive, drive.Sparing = &k, &drive, true
		if p.Gearbox.Reverse.Most() == 0 {
			drive.Reverse, k.Gears[motion.Reverse] = false, motion.Gearing{}
		}
	}
	if p.SteerPerMetre > 0 {
		rate := world.HalfRange(v.world.Model.Inputs[v.world.Traits.Find(motion.SteerRate)-len(v.world.Start)])
		v.metresToSteer = rate / p.SteerPerMetre
	}
	v.tabulate()
}

// Start is the Root at the start of the whole path, which may be in gear though it stands.
func (v *Vehicle) Start(start motion.Projection) Cost {
	c := v.Root(start, false)
	if engaged := (motion.Move{Length: v.Gearbox.Engaged}); c.driven == motion.Neutral {
		c.driven = engaged.Gear()
	}
	return c
}

// shift is for a move in a gear that is not the open run's.
func (v *Vehicle) shift(c *Cost, to motion.Gear) {
	if isChange(c.driven, to) {
		c.closed += v.pauseBefore(c)
		if c.changes++; float64(c.changes) > v.Gearbox.Changes.Most() {
			c.closed = math.Inf(1)
		}
	}
}

// pauseBefore is the seconds that a change of gear takes, after a run has been closed.
func (v *Vehicle) pauseBefore(c *Cost) float64 {
	if c.closed == 0 { // it has not moved yet
		return v.Gearbox.Pause - v.Gearbox.Stood
	}
	return v.Gearbox.Pause
}

func (v *Vehicle) reverse(c *Cost, metres float64) {
	if c.reversed += float32(metres); float64(c.reversed) > v.Gearbox.Reverse.Most() {
		c.closed = math.Inf(1)
	}
}

func isChange(from, to motion.Gear) bool {
	return from != to && from != motion.Neutral && to != motion.Neutral
}

// joinGears is what the Gearbox adds to the cost of two parts of a path: +Inf if they spend too much together.
func (v *Vehicle) joinGears(a, b *Cost) (seconds float64) {
	changes := int(a.changes) + int(b.changes)
	if isChange(a.driven, b.driven) {
		changes, seconds = changes+1, v.Gearbox.Pause
	}
	if float64(changes) > v.Gearbox.Changes.Most() || float64(a.reversed+b.reversed) > v.Gearbox.Reverse.Most() {
		return math.Inf(1)
	}
	return seconds
}

// Affords reports whether a path may go on in a gear for a distance.
func (v *Vehicle) Affords(c *Cost, g motion.Gear, metres float64) bool {
	return !v.counts || (!isChange(c.driven, g) || float64(c.changes) < v.Gearbox.Changes.Most()) &&
		(g != motion.Reverse || float64(c.reversed)+metres <= v.Gearbox.Reverse.Most())
}

// Spending is what a path has used of the limits: its changes, and its shares of the reverse.
func (v *Vehicle) Spending(c *Cost) (changes, shares int) {
	if v.Gearbox.Changes.Limited {
		changes = int(c.changes)
	}
	if c.reversed > 0 {
		shares = int(reverseShares * float64(c.reversed) / v.Gearbox.Reverse.Most())
	}
	return changes, shares
}

// Thriftier reports whether a path has more of some limit left than another, so that it may be of use though it is slower.
func (v *Vehicle) Thriftier(c, other *Cost) bool {
	if !v.counts {
		return false
	}
	changes, shares := v.Spending(c)
	otherChanges, otherShares := v.Spending(other)
	return changes < otherChanges || shares < otherShares || v.Gearbox.Changes.Limited && changes == otherChanges && c.driven != other.driven
}

// AsEstimate makes a cost one that errs low: the path that it stands for may spend less.
func (v *Vehicle) AsEstimate(c *Cost) {
	if v.counts {
		c.spent, c.driven = spent{}, motion.Neutral
	}
}

// lack is the cost of a run that is too short for its steering, which cannot be done at rest.
func (v *Vehicle) lack(g motion.Gear, run, steered float64) float64 {
	if g == motion.Neutral {
		return 0
	}
	perTop := v.perTop[g]
	if g >= motion.SpinLeft { // its steered wheel rolls as it does in a run
		perTop = 1 / v.Fastest
	}
	return lackPenalty * max(steered*v.metresToSteer*perTop-steeredShare*run, 0)
}

// Gentler returns the vehicle whose sharpest turns are a share of v's, if it cannot steer at rest, and else v.
// A short run never reaches the full lock, so in a tight place only gentler arcs can be driven.
func (v *Vehicle) Gentler(share float64) *Vehicle {
	rolling, rolls := v.Drive.(*motion.Rolling)
	if v.metresToSteer == 0 || !rolls || rolling.Spins {
		return v
	}
	gentler, k, drive := *v, *v.Kinematics, *rolling
	drive.Curvature, drive.Usual = motion.Range{Min: share * drive.Curvature.Min, Max: share * drive.Curvature.Max}, drive.Usual/share
	gentler.Kinematics, gentler.block, gentler.Radius, k.Drive = &k, nil, v.Radius/share, &drive
	return &gentler
}

// Ration is how much a path may spend on its gears, in changes or in the vehicle's lengths of reverse. It is +Inf if nothing limits that.
func (v *Vehicle) Ration() float64 {
	return min(v.Gearbox.Changes.Most(), v.Gearbox.Reverse.Most()/v.Size)
}
