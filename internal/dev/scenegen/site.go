package scenegen

import (
	"fmt"
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// Layout is a kind of ordinary scene.
type Layout struct {
	Name string
	lay  func(*site)
}

// Placement moves a whole scene, vehicle and all. The zero Placement leaves it where it is.
type Placement struct {
	Growth float64 // every length is 1 + Growth times as long
	Turn   float64
	Shift  geom.Vec
}

// Scene returns a scene of the layout that has a solution by construction.
func (l Layout) Scene(seed uint64, p Placement) *scenario.Scenario {
	s := &site{random: newRandom(seed), Placement: p, Scenario: &scenario.Scenario{Name: fmt.Sprintf("Random %s %d", l.Name, seed)}}
	l.lay(s)
	return s.Scenario
}

// site is a scene under construction. Its methods take lengths before the placement.
type site struct {
	random
	Placement
	*scenario.Scenario
	// The vehicle's measures. All but the length include the margin.
	length, width float64
	reach         float64 // of its farthest corner
	radius        float64 // of its tightest turn, 0 if it turns on the spot
	gears         [motion.GearCount]motion.Gearing
}

// choose draws a vehicle of one of the kinds, and a margin.
func (s *site) choose(kinds ...string) {
	kind := kinds[s.IntN(len(kinds))]
	length := s.random.length(kind)
	s.adopt(s.vehicle(kind, length*s.scale()), length)
}

func (s *site) adopt(v scenario.Vehicle, length float64) {
	margin := length * s.between(0.01, 0.04)
	s.Vehicle, s.Margin, s.length = v, new(margin*s.scale()), length
	s.Start, s.Goal = s.state(0, 0, 0), s.state(0, 0, 0)
	w := must(world.New(s.Scenario))
	for _, body := range w.Bodies {
		_, hi := geom.Bounds(body.Parts[0], geom.Identity())
		s.width = max(s.width, 2*(hi.Y/s.scale()+margin))
	}
	k := w.Kinematics()
	s.reach, s.gears = w.Bodies[0].Reach/s.scale()+margin, k.Gears
	if drive, ok := k.Drive.(*motion.Rolling); ok && (!drive.Spins || k.Linkage != nil) {
		s.radius = drive.Usual / s.scale()
	}
}

func (s *site) scale() float64 { return 1 + s.Growth }

func (s *site) place(x, y float64) geom.Vec {
	return geom.PlanarPose(s.Shift.X, s.Shift.Y, s.Turn).Apply(geom.Vec{X: x, Y: y}.Scale(s.scale()))
}

func (s *site) state(x, y, yaw float64) scenario.State {
	p := s.place(x, y)
	return scenario.State{"x": p.X, "y": p.Y, "yaw": yaw + s.Turn}
}

func (s *site) box(x0, y0, x1, y1 float64) {
	p := s.place((x0+x1)/2, (y0+y1)/2)
	s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Box{
		Center: []float64{p.X, p.Y}, Size: []float64{math.Abs(x1-x0) * s.scale(), math.Abs(y1-y0) * s.scale()}, RPY: [3]float64{2: s.Turn},
	}})
}

// enclose puts a wall round a rectangle.
func (s *site) enclose(x0, y0, x1, y1 float64) {
	t := s.length / 4
	s.box(x0-t, y0-t, x0, y1+t)
	s.box(x1, y0-t, x1+t, y1+t)
	s.box(x0, y0-t, x1, y0)
	s.box(x0, y1, x1, y1+t)
}

// mover adds an obstacle that is at x, y at time t, for each {t, x, y}.
func (s *site) mover(shape scenario.Shape, way ...[3]float64) {
	o := scenario.Obstacle{Shape: shape}
	for _, at := range way {
		p := s.place(at[1], at[2])
		o.Motion = append(o.Motion, scenario.Waypoint{T: at[0], X: p.X, Y: p.Y, Yaw: s.Turn})
	}
	s.Obstacles = append(s.Obstacles, o)
}

// turningRoom is how far from every wall the vehicle must be to turn round as it likes.
func (s *site) turningRoom() float64 { return 2*s.radius + 1.2*s.reach }

// seconds is ample time to drive a distance in the slower gear, from rest to rest.
func (s *site) seconds(distance float64) float64 {
	const slowestShare = 0.4 // of the top speed, in reverse or sideways
	return 1.2*distance*s.scale()/(slowestShare*s.gears[motion.Forward].Top) + s.gears[motion.Forward].Rise + s.gears[motion.Forward].Fall
}
