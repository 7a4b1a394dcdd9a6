package scenegen

import (
	"math"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/model/motion"
	"github.com/obca/obca/internal/search/path"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/index"
	"github.com/obca/obca/scenario"
)

// The layouts. Only Hall ignores the placement's growth and turn: a drone has its size, and bounds do not turn.
var (
	Fence       = Layout{"fence", (*site).fence}
	Gate        = Layout{"gate", (*site).gate}
	PassingBay  = Layout{"passing bay", (*site).passingBay}
	RegionAhead = Layout{"region ahead", (*site).regionAhead}
	Doors       = Layout{"doors", (*site).doors}
	Aisle       = Layout{"aisle", (*site).aisle}
	Maze        = Layout{"maze", (*site).randomMaze}
	Hall        = Layout{"hall", (*site).hall}
	Chicane     = Layout{"chicane", (*site).chicane}

	Layouts = []Layout{Fence, Gate, PassingBay, RegionAhead, Doors, Aisle, Maze, Hall, Chicane}
)

// largestSite is the side of the largest yard, m.
const largestSite = 2000

// fence has the ends close together on either side of a fence, whose only gap may be far away.
func (s *site) fence() {
	s.choose("car", "diffdrive", "omni")
	room := s.turningRoom()
	side, thickness, gap := s.ratio(8*room, max(largestSite, 9*room)), s.length*s.ratio(0.01, 1), s.width*s.ratio(1.3, 10)
	gap = min(gap, 2.5*room)
	y := s.between(side/2, side-room-gap)
	s.enclose(-side/2, 0, side/2, side)
	s.box(0, 0, thickness, y)
	s.box(0, y+gap, thickness, side)
	s.Start = s.state(-s.between(room, 2*room), s.between(room, 2*room), s.angle())
	s.Goal = s.state(thickness+s.between(room, 2*room), s.between(room, 2*room), s.angle())
}

// chicane has a block between the ends, with a passage through it that is wide enough, but whose two corners
// are too sharp. The way is round the block.
func (s *site) chicane() {
	s.choose("car", "omni")
	room, half := s.turningRoom(), s.width*s.between(0.52, 0.6)
	depth, side, jog := s.length*s.between(3, 6), s.length*s.ratio(4, 30), s.length*s.between(1.2, 2)
	s.box(0, -side, depth, -half)
	s.box(0, half, depth/2-half, side)
	s.box(depth/2+half, -half, depth, jog-half)
	s.box(depth/2-half, jog+half, depth, side)
	s.Start = s.state(-s.between(room, 2*room), s.between(-room, room), s.angle())
	s.Goal = s.state(depth+s.between(room, 2*room), s.between(-room, room), s.angle())
}

// gate has a gate, or a person in a doorway, that clears the only way after up to an hour.
func (s *site) gate() {
	s.choose("car", "diffdrive", "trailer", "omni")
	gap, opens := s.width*s.between(1.2, 2.5), s.ratio(5, 3600)
	before, after, aside := s.length*s.ratio(1.5, 30), s.length*s.ratio(3, 10), s.length*s.ratio(2, 20)
	s.enclose(-before-3*s.length, -aside, after+2*s.length, aside)
	s.box(0, gap/2, s.length/10, aside)
	s.box(0, -gap/2, s.length/10, -aside)
	var shape scenario.Shape = scenario.Box{Size: []float64{s.length / 20 * s.scale(), gap * s.scale()}}
	if s.chance(0.3) {
		shape = scenario.Ball{Radius: 0.3 * gap * s.scale()}
	}
	s.mover(shape, [3]float64{opens, s.length / 20, 0}, [3]float64{opens + s.ratio(1, 20), s.length / 20, 1.2 * gap})
	s.Start, s.Goal = s.state(-before, 0, 0), s.state(after, 0, 0)
}

// passingBay has a slow walker come down a corridor that is too narrow for two. A bay lies behind
// the start or ahead, and there is time to get into it.
func (s *site) passingBay() {
	s.choose("car", "diffdrive", "diffdrive", "omni")
	var walker float64
	half := s.width * s.between(0.6, 0.9)
	// A car needs an S-bend to get its width to one side, and room for its front to swing.
	mouth, depth := 2.4*s.reach+4*math.Sqrt(s.radius*s.width), half+s.width+s.reach/2
	if s.radius == 0 {
		half, depth = max(half, 1.02*s.reach), 2*s.reach+s.width/2
		walker = half - s.width/4
		depth = max(depth, walker+2.1*s.reach)
	} else {
		half = max(half, 0.8*s.width)
		walker = half - 0.4*s.width
	}
	bay := s.length * s.ratio(0.5, 10)
	if s.chance(0.6) {
		bay = -bay - mouth
	}
	near := max(bay+mouth, 0) + s.reach + walker
	far := near + s.length*s.ratio(1, 50)
	goal := far + s.length*s.between(0, 5)
	first, last := min(bay, 0)-2*s.length, goal+2*s.length
	s.enclose(first, -half, last, depth)
	s.box(first, half, bay, depth)
	s.box(bay+mouth, half, last, depth)

	// Besides the drive, the vehicle may turn on the spot or set its wheels a few times.
	const turningSeconds = 12
	needed := s.seconds(math.Abs(bay)+mouth) + 2*s.seconds(mouth) + turningSeconds
	speed := min((far-near)/(needed*s.ratio(1, 10)), s.gears[motion.Forward].Top/s.scale())
	beyond := first - 2*walker
	s.mover(scenario.Ball{Radius: walker * s.scale()}, [3]float64{0, far, 0}, [3]float64{(far - beyond) / speed, beyond, 0})
	s.Start, s.Goal = s.state(0, 0, 0), s.state(goal, 0, 0)
}

// regionAhead has a car with no reverse, and a goal region that a short arc just enters.
func (s *site) regionAhead() {
	s.choose("car")
	s.Vehicle.Limits["speed"] = scenario.Range{Max: s.Vehicle.Limits["speed"].Max}
	length := s.length * s.between(0.1, 1)
	end := motion.Pose{}.After(motion.Move{Length: length, Turn: length * s.between(-0.9, 0.9) / s.radius})
	position, yaw := length*s.between(0.2, 0.8), s.between(0.05, 0.4)
	centre := end.Add(heading(s.angle()).Scale(position * s.between(0.5, 0.95)))
	s.Start, s.Goal = s.state(0, 0, 0), s.state(centre.X, centre.Y, end.Yaw+yaw*s.between(-0.95, 0.95))
	if s.Tolerance = (scenario.Tolerance{Position: position * s.scale(), Yaw: yaw}); s.chance(0.5) {
		side := math.Abs(end.Y) + 1.05*s.reach
		s.enclose(-s.length, -side, 3*s.length, side)
	}
}

// doors has a row of rooms, whose doors are 2% to 30% wider than the vehicle needs.
func (s *site) doors() {
	s.choose("car", "diffdrive", "omni")
	room, rooms := s.turningRoom(), 2+s.IntN(4)
	depth, half := room*s.between(2.5, 5), room*s.ratio(2, 10)
	s.enclose(0, -half, float64(rooms)*depth, half)
	for i := 1; i < rooms; i++ {
		x, y, thickness, gap := float64(i)*depth, s.between(room-half, half-room), s.length*s.ratio(0.02, 0.5), s.width*(1+s.ratio(0.02, 0.3))
		s.box(x-thickness/2, -half, x+thickness/2, y-gap/2)
		s.box(x-thickness/2, y+gap/2, x+thickness/2, half)
	}
	s.Start = s.state(depth/2, s.between(room-half, half-room), s.angle())
	s.Goal = s.state((float64(rooms)-0.5)*depth, s.between(room-half, half-room), s.angle())
}

// aisle has a tugger with no reverse, and one to three carts, drive round the end of a rack. The
// rack and the walls stand 3% to 15% of its length from what it sweeps on one such drive.
func (s *site) aisle() {
	length := s.ratio(0.8, 3)
	metres := length * s.scale()
	v := s.vehicle("car", metres)
	v.Limits["speed"], v.Limits["steer"] = scenario.Range{Max: v.Limits["speed"].Max}, plusMinus(s.between(0.7, 1))
	for range 1 + s.IntN(3) {
		towed := metres * s.between(0.7, 1.1)
		v.Trailers = append(v.Trailers, scenario.Trailer{
			Length: towed, HitchOffset: metres * s.between(0.15, 0.3), HitchAngle: new(plusMinus(1.2)), Shape: slab(0.2*towed, 0.7*towed, metres*s.between(0.4, 0.6)),
		})
	}
	s.adopt(v, length)
	train := float64(1+len(v.Trailers)) * 1.5 * length
	radius, lane, between := s.radius*s.between(1.15, 2), train*s.between(1.2, 4), length*s.between(0, 3)
	turn := motion.Move{Length: radius * math.Pi / 2, Turn: math.Pi / 2}
	swept := s.sweep(motion.Move{Length: lane}, turn, motion.Move{Length: between}, turn, motion.Move{Length: lane})

	spare, across := *s.Margin/s.scale()+length*s.between(0.03, 0.15), 2*radius+between
	all, side := index.Empty(), s.width/2+spare+0.1*length
	end := lane + radius
	for _, p := range swept {
		if all = all.Union(index.Box{Lo: p, Hi: p}); p.Y > side-spare && p.Y < across-side+spare {
			end = min(end, p.X-spare)
		}
	}
	all = all.Grow(spare, 2)
	s.enclose(all.Lo.X, all.Lo.Y, all.Hi.X, all.Hi.Y)
	if across > 2*side {
		s.box(all.Lo.X, side, end, across-side)
	}
	s.Goal = s.state(0, across, math.Pi)
}

// sweep returns points close together on the outlines of all bodies, along moves from the origin.
func (s *site) sweep(moves ...motion.Move) (points []geom.Vec) {
	const steps, perSide = 100, 10
	w := must(world.New(s.Scenario))
	v, poses := path.NewVehicle(w, w.Kinematics()), make([]motion.Pose, len(w.Bodies))
	at := motion.Config{Joints: make([]float64, len(w.Bodies)-1)}
	for _, m := range moves {
		m.Length *= s.scale()
		for range steps {
			v.Place(at, poses)
			for b, body := range w.Bodies {
				lo, hi := geom.Bounds(body.Parts[0], geom.Identity())
				for k := range 2 * (perSide + 1) {
					p := geom.Vec{X: lo.X + (hi.X-lo.X)*float64(k/2)/perSide, Y: [2]float64{lo.Y, hi.Y}[k%2]}
					points = append(points, poses[b].Place(p).Scale(1/s.scale()))
				}
			}
			at = v.After(at, m.Part(1.0/steps))
		}
	}
	return points
}

// hall has the paper's quadcopter cross a hall, of up to 300 m, whose partitions each have a small door.
func (s *site) hall() {
	name := s.Name
	*s.Scenario = *must(scenario.Example("quadcopter-window"))
	side, height := s.ratio(6, 300), s.between(2.5, 8)
	s.Vehicle.Limits["velocity"], s.Vehicle.Limits["tilt"] = plusMinus(s.ratio(1, 2)*max(side/100, 1)), plusMinus(s.between(0.2, 0.5))
	at := func(x, y, z float64) []float64 { return []float64{x + s.Shift.X, y + s.Shift.Y, z} }
	block := func(lo, hi []float64) {
		s.Obstacles = append(s.Obstacles, scenario.Obstacle{Shape: scenario.Box{Min: lo, Max: hi}})
	}
	s.Name, s.Obstacles, s.Margin, s.Bounds = name, nil, nil, &scenario.Bounds{Min: at(0, 0, 0.3), Max: at(side, side, height)}
	for i, walls := 1.0, float64(1+s.IntN(3)); i <= walls; i++ {
		x, y, gap, top := side*i/(walls+1), s.between(0.5, side-2), s.between(0.68, 1.2), s.between(1.2, 2.2)
		block(at(x, -1, -1), at(x+0.15, y, height+1))
		block(at(x, y+gap, -1), at(x+0.15, side+1, height+1))
		block(at(x, y, top), at(x+0.15, y+gap, height+1))
	}
	end := func(x float64) scenario.State {
		p := at(x, s.between(0.5, side-0.5), s.between(0.5, height-0.2))
		return scenario.State{"x": p[0], "y": p[1], "z": p[2]}
	}
	s.Start, s.Goal = end(0.5), end(side-0.5)
}
