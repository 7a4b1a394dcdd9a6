package motion

import (
	"math"

	"github.com/obca/obca/internal/simd"
)

// Trailer hangs on a hitch that lies Offset behind the axle in front, and has its own axle Length behind that.
type Trailer struct {
	Length, Offset float64
	Hitch          Range // of its joint: the heading of the body in front, less its own
}

// Trailers is the Linkage of a chain of trailers.
type Trailers struct {
	chain  []Trailer
	limits []Range
}

// heldShare is the share of its limit that a joint uses in a usual turn.
const heldShare = 0.9

// Tow hitches trailers to a vehicle whose Drive is Rolling. Its Project and Lift are left to the
// caller, who knows the states.
func Tow(k Kinematics, chain []Trailer) Kinematics {
	const gentlest, sharpest = 0.05, 1.2 // the hitch's angle in a usual turn, rad
	linkage, drive := &Trailers{chain: chain}, *k.Drive.(*Rolling)
	inner := 0.0 // the squared radius that the axles in front have lost
	for _, t := range chain {
		linkage.limits = append(linkage.limits, t.Hitch)
		// In a steady turn of the axle in front, radius·sin φ = length + offset·cos φ.
		sin, cos := math.Sincos(Range{gentlest, sharpest}.Clamp(heldShare * min(-t.Hitch.Min, t.Hitch.Max)))
		radius := (t.Length + t.Offset*cos) / sin
		drive.Usual = max(drive.Usual, math.Sqrt(max(radius*radius+inner, 0)))
		inner += t.Length*t.Length - t.Offset*t.Offset
	}
	drive.Linkage = linkage
	k.Drive, k.Linkage = &drive, linkage
	return k
}

// Limits implements Linkage.
func (ts *Trailers) Limits() []Range { return ts.limits }

// Change implements Linkage. Each axle moves only along its heading.
func (ts *Trailers) Change(joints []float64, m Move, change []float64) {
	length, turn := m.Length, m.Turn
	for i := range ts.chain {
		sin, cos := jointSincos(joints[i])
		swing, perLength := ts.chain[i].Offset*turn, 1/ts.chain[i].Length
		own := length*perLength*sin - swing*perLength*cos
		change[i], length, turn = turn-own, length*cos+swing*sin, own
	}
}

// jointSincos is within 1e-8. Each step of a joint's integration waits for the last one's sine, so a short series counts.
func jointSincos(x float64) (sin, cos float64) {
	if z := x * x; z < math.Pi*math.Pi/4 {
		sinc, cos := series(z)
		return x * sinc, cos
	}
	return simd.Sincos(x)
}

// Place implements Linkage.
func (ts *Trailers) Place(c Config, poses []Pose) {
	poses[0] = c.Pose
	heading := c.Heading()
	for i, t := range ts.chain {
		p := Pose{poses[i].Sub(heading.Scale(t.Offset)), poses[i].Yaw - c.Joints[i]}
		heading = p.Heading()
		p.Vec = p.Sub(heading.Scale(t.Length))
		poses[i+1] = p
	}
}

// Settling implements Linkage.
func (ts *Trailers) Settling() (longest float64) {
	for _, t := range ts.chain {
		longest = max(longest, t.Length)
	}
	return longest
}
