package chassis

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
)

// Sizes, as shares of a body's width.
const (
	halfTrack                = 0.38
	wheelRadius, halfTread   = 0.165, 0.055
	pinRadius                = 0.06
	chevronArm, chevronInset = 0.17, 0.12
)

// rotorRadius is a share of the distance from the centre to the hub.
const rotorRadius = 0.42

// Fitting is a line, or the outline of a solid, in one of a Chassis's frames.
type Fitting struct {
	Frame  int
	Points []geom.Vec
	Solid  bool
}

// Chassis is a vehicle's fittings. Its frames are those of the bodies, and then of the wheels that steer.
type Chassis struct {
	Fittings []Fitting
	// Front is the box around the first body, in its own frame.
	Front   index.Box
	bodies  int
	steered []steeredWheel
}

type steeredWheel struct {
	body, state int
	hub         geom.Vec
}

// New lays out a world's vehicle.
func New(w *world.World) *Chassis {
	c, a := &Chassis{Front: boxOf(w.Bodies[0]), bodies: len(w.Bodies)}, w.Appearance
	for _, axle := range a.Axles {
		c.addAxle(axle, boxOf(w.Bodies[axle.Body]))
	}
	for i, hitch := range a.Hitches {
		pin := geom.Vec{X: hitch.Length}
		c.addLine(i, geom.Vec{}, geom.Vec{X: -hitch.Offset})
		c.addLine(i+1, geom.Vec{}, pin)
		c.addDisc(i+1, pin, pinRadius*widthOf(c.Front))
	}
	for _, rotor := range a.Rotors {
		hub := geom.Vec{X: rotor[0], Y: rotor[1]}
		c.addLine(0, geom.Vec{}, hub)
		c.addDisc(0, hub, rotorRadius*hub.Norm())
	}
	if width := widthOf(c.Front); w.Dim == 2 && width > 0 {
		arm, tip := chevronArm*width, geom.Vec{X: c.Front.Hi.X - chevronInset*width, Y: (c.Front.Lo.Y + c.Front.Hi.Y) / 2}
		c.addLine(0, tip.Add(geom.Vec{X: -arm, Y: arm}), tip, tip.Sub(geom.Vec{X: arm, Y: arm}))
	}
	return c
}

// Frames returns the pose of each frame, given a state and the poses of the bodies in it.
func (c *Chassis) Frames(x []float64, bodies []geom.Pose) []geom.Pose {
	frames := append(make([]geom.Pose, 0, c.bodies+len(c.steered)), bodies...)
	for _, wheel := range c.steered {
		body := bodies[wheel.body]
		hub := body.Apply(wheel.hub)
		frames = append(frames, geom.PlanarPose(hub.X, hub.Y, math.Atan2(body.R.X.Y, body.R.X.X)+x[wheel.state]))
	}
	return frames
}

func boxOf(body world.Body) index.Box {
	box := index.Empty()
	for _, part := range body.Parts {
		lo, hi := geom.Bounds(part, geom.Identity())
		box = box.Union(index.Box{Lo: lo, Hi: hi})
	}
	return box
}

// widthOf is the shorter side, so that the wheels of a short dolly stay small.
func widthOf(box index.Box) float64 { return min(box.Hi.Y-box.Lo.Y, 1.5*(box.Hi.X-box.Lo.X)) }

func (c *Chassis) addAxle(axle motion.Axle, box index.Box) {
	width, middle := widthOf(box), (box.Lo.Y+box.Hi.Y)/2
	left, right := middle+halfTrack*(box.Hi.Y-box.Lo.Y), middle-halfTrack*(box.Hi.Y-box.Lo.Y)
	hubs := []geom.Vec{{X: axle.Ahead, Y: left}, {X: axle.Ahead, Y: right}}
	switch axle.Wheels {
	case motion.Single:
		hubs = []geom.Vec{{X: axle.Ahead}}
	case motion.Corner:
		rear, front := box.Lo.X+2*wheelRadius*width, box.Hi.X-2*wheelRadius*width
		hubs = []geom.Vec{{X: rear, Y: left}, {X: rear, Y: right}, {X: front, Y: left}, {X: front, Y: right}}
	}
	for _, hub := range hubs {
		frame := axle.Body
		if axle.Steer != motion.None {
			c.steered = append(c.steered, steeredWheel{axle.Body, axle.Steer, hub})
			frame, hub = c.bodies+len(c.steered)-1, geom.Vec{}
		}
		along, across := geom.Vec{X: wheelRadius * width}, geom.Vec{Y: halfTread * width}
		corners := []geom.Vec{hub.Sub(along).Sub(across), hub.Add(along).Sub(across), hub.Add(along).Add(across), hub.Sub(along).Add(across)}
		c.Fittings = append(c.Fittings, Fitting{Frame: frame, Points: corners, Solid: true})
	}
}

func (c *Chassis) addLine(frame int, points ...geom.Vec) {
	c.Fittings = append(c.Fittings, Fitting{Frame: frame, Points: points})
}

func (c *Chassis) addDisc(frame int, centre geom.Vec, radius float64) {
	const corners = 20
	disc := Fitting{Frame: frame, Solid: true}
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		disc.Points = append(disc.Points, centre.Add(geom.Vec{X: cos, Y: sin}.Scale(radius)))
	}
	c.Fittings = append(c.Fittings, disc)
}
