package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/hybridastar"
	"github.com/obca/obca/internal/verify"
	"github.com/obca/obca/internal/world"
)

const (
	// A region is entered by this share, so that the solver has room on every side.
	usableTolerance = 0.98
	// A root has room enough with this share of the vehicle's size beyond the margin.
	comfortableRoom = 0.05
	// The search for roots tries so many places: the first half anywhere, the rest ever nearer the best.
	// It does that up to rootRounds times, while none keeps the margin.
	rootTrials, rootNarrowing, rootRounds = 400, 0.98, 8
	mostRoots                             = 8
	// A via point's roots are kept within this share of its region.
	tautShare = 0.7
)

// headingOffsets are tried at a via point, to either side of the direction of travel, rad.
var headingOffsets = [...]float64{0, 0.12, 0.35, 0.8, math.Pi / 2}

func (s *Search) goal() *hybridastar.Target { return &s.setup.Legs[len(s.Via)].Target }

// placeTargets gives each leg its target with its roots, and lowers the margin to what the ends leave.
func (s *Search) placeTargets() error {
	c, size := &s.checker, s.setup.Vehicle.Size
	s.setup.Legs = make([]hybridastar.Leg, len(s.Via)+1)
	for i, via := range s.Via {
		s.setup.Legs[i].Target = s.targetOf(via)
	}
	goal := s.placeGoal()
	room := s.room(goal, goal.Roots[0], c.Margin+size)
	switch {
	case s.Intrusive:
	case goal.Approach != 0 && room < c.Margin-verify.Tolerance:
		return errApproach
	case room < 0 && !goal.IsPoint():
		return errNoGoal
	}
	for _, room := range [2]float64{room, s.clearance(s.setup.Start.Config, c.Margin+size)} {
		if !math.IsInf(room, 0) {
			c.Margin = min(c.Margin, room-1e-6)
		}
	}
	places := s.taut()
	for i := range s.Via {
		via := &s.setup.Legs[i].Target
		s.chooseHeadings(via, places[i:i+3])
		// With other angles of its joints, the bodies behind the first may yet be clear.
		if room := c.Clearance(0, via.Roots[0].Pose, c.Margin); room >= c.Margin-verify.Tolerance || s.Intrusive {
			c.Margin = min(c.Margin, room-1e-6*(c.Margin-room)/verify.Tolerance)
		} else {
			return s.errVia(i, via.Roots[0])
		}
	}
	return nil
}

// targetOf returns a region of states as one of configurations, with its centre as its root.
func (s *Search) targetOf(given world.Target) hybridastar.Target {
	w, v, state := s.World, s.setup.Vehicle, slices.Clone(given.State)
	t := hybridastar.Target{
		Position: usableTolerance * given.Leeway(), Heading: min(usableTolerance*given.Tolerance.Yaw, math.Pi),
		Sides: geom.Vec{X: given.Tolerance.Along, Y: given.Tolerance.Across}.Scale(usableTolerance),
	}
	if yaw := w.Yaw(); yaw >= 0 && given.Free[yaw] {
		t.Heading = math.Pi
		for i, held := range w.Model.States {
			if held.Heading && !given.Free[i] { // a towed body's heading is held, so the first is not far from it
				state[yaw], t.Heading = state[i], usableTolerance*given.Tolerance.Yaw
			}
		}
		for i, towed := range w.Model.States {
			if towed.Heading && given.Free[i] {
				state[i] = state[yaw]
			}
		}
	}
	t.Roots = []motion.Config{v.Project(state).Config}
	for i, free := range given.Free {
		if axis := slices.Index(w.Position, i); axis >= 0 {
			t.Free[axis] = free
		} else if free && i != w.Yaw() {
			state[i] = math.NaN()
		}
	}
	t.Projection = v.Project(state)
	t.Paced = !math.IsNaN(t.Velocity.Distance())
	return t
}

func (s *Search) placeGoal() *hybridastar.Target {
	goal := s.goal()
	*goal = s.targetOf(s.World.Goal)
	goal.Approach = s.Approach
	if !goal.IsPoint() {
		s.sampleRoots(goal, 0, s.setup.Start.Pose)
	}
	return goal
}

// taut returns the start, a place for each via point, and the goal. Each place is pulled towards the
// line between its neighbours, as far as its region and the obstacles allow.
func (s *Search) taut() []geom.Vec {
	const rounds = 8
	places := []geom.Vec{s.setup.Start.Vec}
	within := func(leg int, p geom.Vec, share float64) geom.Vec {
		t := s.setup.Legs[leg].Target
		t.Position, t.Sides = share*t.Position, t.Sides.Scale(share)
		return t.Nearest(motion.Config{Pose: motion.Pose{Vec: p}, Joints: t.Roots[0].Joints}).Vec
	}
	for i := range s.Via {
		places = append(places, within(i, places[i], 0))
	}
	places = append(places, s.goal().Entries(s.setup.Vehicle)[0].Vec)
	for k := range rounds * len(s.Via) {
		i := k % len(s.Via)
		before, here, after := places[i], places[i+1], places[i+2]
		pull := before
		if in, out := here.Sub(before).Norm(), after.Sub(here).Norm(); out > 0 {
			pull = before.Add(after.Sub(before).Scale(in / (in + out)))
		}
		// A pose needs more room than the disc does.
		if p := within(i, pull, tautShare); p != here && s.checker.Sees(here, p, s.checker.Margin+s.setup.Vehicle.Size/2) {
			places[i+1] = p
		}
	}
	return places
}

// chooseHeadings roots a via point at the middle one of three places, at each heading that is clear there. If none is, it samples the region.
func (s *Search) chooseHeadings(via *hybridastar.Target, places []geom.Vec) {
	in, out, first := places[1].Sub(places[0]), places[2].Sub(places[1]), via.Roots[0]
	tangent := in.Unit().Scale(out.Norm()).Add(out.Unit().Scale(in.Norm())) // of the circle through them
	headings := []float64{s.setup.Start.Yaw, s.goal().Roots[0].Yaw}
	for _, offset := range headingOffsets {
		along := math.Atan2(tangent.Y, tangent.X)
		headings = append(headings, along+offset, along-offset, along+math.Pi+offset, along+math.Pi-offset)
	}
	if slide := (motion.Pose{Yaw: via.Yaw}).See(via.Velocity.Shift); via.Heading == math.Pi && slide.Norm() > 0 {
		// Its velocity is named in its own frame, so the way that it goes decides the heading, if there is room for that.
		facing := motion.Config{Pose: motion.Pose{Vec: places[1], Yaw: headings[2] - math.Atan2(slide.Y, slide.X)}, Joints: first.Joints}
		if s.clearance(facing, s.checker.Margin) >= s.checker.Margin {
			via.Yaw, via.Heading, via.Velocity.Shift = facing.Yaw, headingOffsets[2], motion.Pose{Yaw: facing.Yaw}.Place(slide)
		}
	}
	via.Roots = via.Roots[:0]
	for _, heading := range headings {
		c := via.Nearest(motion.Config{Pose: motion.Pose{Vec: places[1], Yaw: heading}, Joints: make([]float64, len(first.Joints))})
		known := slices.ContainsFunc(via.Roots, func(root motion.Config) bool { return math.Abs(motion.Wrap(root.Yaw-c.Yaw)) < 1e-6 })
		if !known && s.clearance(c, s.checker.Margin) >= s.checker.Margin {
			via.Roots = append(via.Roots, c)
		}
	}
	if len(via.Roots) == 0 {
		via.Roots = append(via.Roots, via.Nearest(motion.Config{Pose: motion.Pose{Vec: places[1], Yaw: headings[2]}, Joints: make([]float64, len(first.Joints))}))
		s.sampleRoots(via, max(in.Norm(), out.Norm(), s.setup.Vehicle.Size), motion.Pose{Vec: places[0], Yaw: headings[2]})
	}
}

// sampleRoots samples a region, and so far along its free axes. The first root stays if it has room enough,
// and else becomes the roomiest place found. The others are the place nearest to a pose, and more that keep the margin.
func (s *Search) sampleRoots(t *hybridastar.Target, unbounded float64, from motion.Pose) {
	v, margin, random := s.setup.Vehicle, s.checker.Margin, rand.New(rand.NewPCG(0, 0))
	centre, comfortable, reach := t.Roots[0], margin+comfortableRoom*v.Size, t.Position
	if t.Free != [3]bool{} {
		reach += unbounded
	}
	most := s.room(t, centre, comfortable)
	consider := func(c motion.Config) {
		room := s.room(t, c, comfortable)
		if room > most {
			t.Roots[0], c, most, room = c, t.Roots[0], room, most
		}
		if room > margin && len(t.Roots) < mostRoots {
			t.Roots = append(t.Roots, c)
		}
	}
	consider(t.Nearest(motion.Config{Pose: from, Joints: centre.Joints}))
	for trial := 0; most < margin && trial < rootRounds*rootTrials || trial < rootTrials && (most < comfortable || len(t.Roots) < mostRoots); trial++ {
		c, spread := centre, 1.0
		if narrowed := trial%rootTrials - rootTrials/2; narrowed > 0 {
			c, spread = t.Roots[0], math.Pow(rootNarrowing, float64(narrowed))
		}
		draw := func(most float64) float64 { return spread * most * (2*random.Float64() - 1) }
		c.Vec, c.Yaw, c.Joints = c.Add(geom.Vec{X: draw(reach), Y: draw(reach)}), c.Yaw+draw(t.Heading), slices.Clone(c.Joints)
		if s.World.Dim == 3 {
			c.Z += draw(reach)
		}
		bend := draw(1) // a train bends one way along its length, unless a body meets something there
		for i, angle := range c.Joints {
			half := v.Linkage.Limits()[i].Half()
			c.Joints[i] += (bend + draw(0.25)) * half * random.Float64()
			for try := 0; try < trial/rootTrials && i+1 < len(s.poses); try++ {
				if v.Place(c, s.poses); s.checker.Clearance(i+1, s.poses[i+1], margin) < margin {
					c.Joints[i] = angle + draw(half)
				}
			}
		}
		consider(t.Nearest(c))
	}
}

// room is the clearance of a configuration in a target, and of the approach to it, up to a limit.
func (s *Search) room(t *hybridastar.Target, c motion.Config, limit float64) float64 {
	const perSize, mostPieces = 4, 1000
	v := s.setup.Vehicle
	pieces := math.Ceil(min(perSize*math.Abs(t.Approach)/v.Size, mostPieces))
	limit = s.clearance(c, limit)
	for k := 0.0; k < pieces && !math.IsInf(limit, -1); k++ {
		c = v.After(c, v.Straight(c.Pose, -t.Approach/pieces))
		limit = s.clearance(c, limit)
	}
	return limit
}

// clearance is that of a configuration, up to a limit. It is −Inf beyond the bounds or a joint's limit.
func (s *Search) clearance(c motion.Config, limit float64) float64 {
	v := s.setup.Vehicle
	v.Place(c, s.poses)
	if v.JackKnifed(c) || s.checker.MeetsItself(s.poses) || !s.checker.InBounds(s.poses[0].Vec) {
		return math.Inf(-1)
	}
	for body, pose := range s.poses {
		limit = s.checker.Clearance(body, pose, limit)
	}
	return limit
}

// RoomiestGoal returns a state in the world's goal region that has about as much room as any.
func (p *Pool) RoomiestGoal(w *world.World) []float64 {
	s := p.take(Problem{World: w, Margin: w.Margin})
	p.searching--
	if !s.placeVehicle() {
		return w.Goal.State
	}
	s.setup.Legs = make([]hybridastar.Leg, 1)
	z := make([]float64, len(w.Goal.State)+len(w.Model.Inputs))
	s.setup.Vehicle.Lift(motion.Sample{Config: s.placeGoal().Roots[0], Direction: motion.Move{Length: 1}}, z)
	return z[:len(w.Goal.State)]
}
