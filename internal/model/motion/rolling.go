package motion

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/obca/obca/geom"
)

// Rolling is the Drive of wheels that do not slip sideways. Its paths are arcs.
type Rolling struct {
	Forward, Reverse bool
	// Curvature is of the sharpest turns, right and left, 1/m. It may be infinite.
	Curvature Range
	// Spins means that it can turn on the spot.
	Spins bool
	// Usual is the radius of a turn that it can hold at a good speed, m.
	Usual float64
	// Sparing means that changes of gear are dear or limited, so that the curves in one gear are of interest however long they are.
	Sparing bool
	// Linkage is that of the vehicle, if it has one.
	Linkage Linkage
}

// Radius implements Drive. A vehicle that can turn as sharply as it likes takes a radius near its size.
func (r *Rolling) Radius(s Scale) float64 {
	const tightest, widest = 0.5, 3 // sizes
	if r.Spins && r.Linkage == nil {
		return min(max(r.Usual, tightest*s.Size), widest*s.Size)
	}
	return r.Usual
}

// The primitives. With a random source, a length is cut to between shortestShare and all of the stride.
const (
	shortestShare = 0.15
	gentleChance  = 0.3         // of a turn that is less than the sharpest
	spinStep      = math.Pi / 4 // rad
	jointStep     = 1           // rad: the most that one move changes the first joint by
	usableJoint   = 0.99        // of its limit
	sharpestJoint = 1.3         // rad: near a right angle, a trailer no longer follows
)

// Primitives implements Drive: in each gear a turn to either side and a straight, and two spins.
func (r *Rolling) Primitives(into []Move, s Scale, from *Config, stride float64, random *rand.Rand) []Move {
	for gear, has := range [2]bool{r.Forward, r.Reverse} {
		for side := -1.0; has && side <= 1; side++ {
			length, bend := stride*signs[gear], side
			if random != nil {
				length *= shortestShare + (1-shortestShare)*random.Float64()
				if side == 0 || r.Linkage != nil || random.Float64() < gentleChance {
					bend = (2*side + 2*random.Float64() - 1) / 3
				}
			}
			m := Move{Length: length, Turn: length * r.curvature(s, from, length, bend)}
			if r.Spins && random != nil && random.IntN(2) == 0 { // slower, it turns more sharply
				m.Length, m.Turn = m.Length*(shortestShare+random.Float64()), 2*m.Turn
			}
			into = append(into, m)
		}
	}
	if r.Spins {
		turn := spinStep
		if random != nil {
			turn *= 2 * random.Float64()
		}
		into = append(into, Move{Turn: turn}, Move{Turn: -turn})
	}
	return into
}

// curvature maps bend from [−1, 1] onto the turns from right to left. With joints, it names the
// angle of the first to steer for instead, since a fixed curvature would soon jack-knife in reverse.
func (r *Rolling) curvature(s Scale, from *Config, length, bend float64) float64 {
	if r.Linkage == nil {
		if r.Spins {
			return r.Curvature.Clamp(bend / s.Radius)
		}
		return r.Curvature.Share(bend)
	}
	limit, now := r.Linkage.Limits()[0], from.Joints[0]
	target := (1 + s.Leeway) * Range{-sharpestJoint, sharpestJoint}.Clamp(usableJoint*limit.Share(bend))
	target = Range{now - jointStep, now + jointStep}.Clamp(target)

	// The change is linear in the move, so two trials at the middle angle give the turn.
	n := len(from.Joints)
	scratch := append(make([]float64, 0, 3*n), from.Joints...)[:3*n]
	middle, straight, turning := scratch[:n], scratch[n:2*n], scratch[2*n:]
	middle[0] = (now + target) / 2
	r.Linkage.Change(middle, Move{Length: length}, straight)
	r.Linkage.Change(middle, Move{Length: length, Turn: length / s.Radius}, turning)
	if curvature := (target - now - straight[0]) / (turning[0] - straight[0]) / s.Radius; !math.IsNaN(curvature - curvature) {
		return r.Curvature.Clamp(curvature)
	}
	return r.Curvature.Clamp(bend / s.Radius) // the joint does not answer to the steering
}

// The radii of successive variants, as shares of the usual one.
var (
	spinningRadii = []float64{1, 0.5, 1, 0.25}
	towingRadii   = []float64{1, 1.5, 0.7, 2.2, 1, 1.2, 0.4, 3.5} // each leaves the joints at other angles
)

// Connect implements Drive with the curves of Reeds and Shepp, or of Dubins if there is one gear.
func (r *Rolling) Connect(into []Curve, s Scale, from, to Pose, longest float64, variant int) []Curve {
	radius := s.Radius
	if r.Linkage != nil {
		tightest := max(radius*slices.Min(towingRadii), 1/max(-r.Curvature.Min, r.Curvature.Max))
		// In one gear, a wide turn may need a whole circle to reach what a tight one reaches at once.
		if radius = max(radius*towingRadii[variant%len(towingRadii)], tightest); r.Forward != r.Reverse && radius > tightest {
			into = steering{Radius: tightest, Forward: r.Forward, Reverse: r.Reverse, Longest: longest}.curves(into, from, to)
		}
	} else if r.Spins {
		radius *= spinningRadii[variant%len(spinningRadii)]
	}
	for gear, has := range [2]bool{r.Forward, r.Reverse} {
		if has && r.Spins {
			into = append(into, turnDriveTurn(from, to, signs[gear]))
		}
		if r.Sparing && r.Forward && r.Reverse {
			into = steering{Radius: radius, Forward: gear == 0, Reverse: gear == 1, Longest: longest}.curves(into, from, to)
		}
	}
	return steering{Radius: radius, Forward: r.Forward, Reverse: r.Reverse, Longest: longest}.curves(into, from, to)
}

func turnDriveTurn(from, to Pose, sign float64) Curve {
	offset, heading := to.Sub(from.Vec).Scale(sign), from.Yaw
	if offset.Norm() > negligible {
		heading = math.Atan2(offset.Y, offset.X)
	}
	return curveOf(Move{Turn: Wrap(heading - from.Yaw)}, Move{Length: sign * offset.Norm()}, Move{Turn: Wrap(to.Yaw - heading)})
}

// Towards implements Drive: it turns until it faces the target, and then drives straight. If the
// target lies inside the turn, it ends at the nearest point.
func (r *Rolling) Towards(into []Curve, s Scale, from Pose, target geom.Vec, sign float64) []Curve {
	const sharpBearing = 1 // rad: beyond this a spin is quicker than an arc
	seen := from.See(target)
	ahead, aside, side := sign*seen.X, math.Abs(seen.Y), math.Copysign(1, seen.Y)
	radius := s.Radius
	if r.Spins && r.Linkage == nil {
		// At most half the radius of the circle through the target, so that a straight is left.
		if radius = min(radius, seen.Dot(seen)/(4*aside+negligible)); math.Atan2(aside, ahead) > sharpBearing {
			radius = 0
		}
	}
	straight := math.Sqrt(max(ahead*ahead+aside*(aside-2*radius), 0))
	turn := math.Atan2(aside-radius, ahead) + math.Atan2(radius, straight)
	if turn < -negligible {
		turn += 2 * math.Pi
	}
	return append(into, curveOf(Move{Length: sign * radius * turn, Turn: sign * side * turn}, Move{Length: sign * straight}))
}

// Detour implements Drive. A turn by θ on the way to a far point adds Radius·(θ − sin θ). This is
// as much at a right angle and at a half turn, and a little more at small angles, which favours
// poses that face the way.
func (r *Rolling) Detour(s Scale, cos float64) float64 {
	away := 1 - cos
	return s.Radius * away * (0.45 + 0.28*away*away)
}

// Separation implements Drive. To turn or to shift sideways by more than the distance allows takes shunting.
func (r *Rolling) Separation(s Scale, to Pose) float64 {
	arc, distance := math.Abs(to.Yaw)*s.Radius, to.Norm()
	sideways := math.Abs(to.Y-to.X*to.Yaw/2) - max(distance*distance-arc*arc, 0)/(4*s.Radius)
	return distance + 3*max(arc-distance, 0) + 4*math.Sqrt(s.Radius*max(sideways, 0))
}

// WithoutReverse implements Drive.
func (r *Rolling) WithoutReverse() Drive {
	forwards := *r
	forwards.Reverse = false
	return &forwards
}
