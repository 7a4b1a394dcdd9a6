package obca_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/format/octomap"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// scanned replaces a planar scene's obstacles by points along their outlines, each moved a little.
func scanned(t testing.TB, s *scenario.Scenario, spacing, noise float64, r *rand.Rand) *scenario.Scenario {
	var cloud scenario.Cloud
	for _, o := range s.Obstacles {
		parts, err := world.ConvexParts(o.Shape, 2, geom.Vec{})
		if err != nil {
			t.Fatal(err)
		}
		for _, part := range parts {
			corners := part.(*geom.Polytope).Vertices()
			for i, from := range corners {
				side := corners[(i+1)%len(corners)].Sub(from)
				for along := 0.0; along < side.Norm(); along += spacing {
					cloud.Points = append(cloud.Points, from.Add(side.Unit().Scale(along)).Add(geom.Vec{X: r.Float64() - 0.5, Y: r.Float64() - 0.5}.Scale(noise)))
				}
			}
		}
	}
	s = s.Clone()
	s.Obstacles = []scenario.Obstacle{{Name: "scan", Shape: cloud}}
	return s
}

// spelledOut is the oracle's scene, in which each point of a cloud is an obstacle of its own.
func spelledOut(s *scenario.Scenario, dim int) *scenario.Scenario {
	plain, given := s.Clone(), s.Obstacles[0]
	cloud, balls := given.Shape.(scenario.Cloud), scenario.Union{}
	for _, p := range cloud.Points {
		if centre := []float64{p.X, p.Y, p.Z}[:dim]; cloud.Radius == 0 {
			balls = append(balls, scenario.Point(centre))
		} else {
			balls = append(balls, scenario.Ball{Radius: cloud.Radius, Center: centre})
		}
	}
	plain.Obstacles[0].Shape = balls
	return plain
}

func TestAScanOfASceneIsAsGoodAsItsShapes(t *testing.T) {
	for _, name := range []string{"reverse-parking", "parallel-parking", "trailer-dock", "forklift-rack", "mecanum-door"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := example(t, name)
			scan := scanned(t, s, 0.1, 0.01, rand.New(rand.NewPCG(1, 1)))
			r, err := obca.Plan(t.Context(), scan, obca.Options{})
			if err != nil || r.Status != obca.OK {
				t.Fatal(r, err)
			}
			judge(t, spelledOut(scan, 2), r)
			if shapes := planOK(t, s, obca.Options{}); r.Cost > 1.15*shapes.Cost {
				t.Errorf("the cost is %.2f, against %.2f among the shapes", r.Cost, shapes.Cost)
			}
		})
	}
}

// sameVerdict checks one trajectory in two spellings of a scene, and reports whether it is ok.
func sameVerdict(t *testing.T, s, plain *scenario.Scenario, path obca.Trajectory) bool {
	t.Helper()
	got, err := obca.Check(t.Context(), s, path)
	want, plainErr := obca.Check(t.Context(), plain, path)
	if err != nil || plainErr != nil {
		t.Fatal(err, plainErr)
	}
	if got.Status != want.Status || *want.MinClearance > 0 && math.Abs(*got.MinClearance-*want.MinClearance) > 1e-3+0.02**want.MinClearance {
		t.Errorf("it is %s with %g m, but spelled out %s with %g m", got.Status, *got.MinClearance, want.Status, *want.MinClearance)
	}
	return got.Status == obca.OK
}

func TestCheckSeesEveryPoint(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for dim, name := range map[int]string{2: "trailer-dock", 3: "quadcopter-window"} {
		s, verdicts := example(t, name), map[bool]int{}
		if s.Obstacles = nil; dim == 3 {
			s.Vehicle.Shape = scenario.Box{Size: []float64{0.6, 0.4, 0.1}}
		}
		path := planOK(t, s, obca.Options{}).Trajectory
		for trial := range 30 {
			cloud := scenario.Cloud{Radius: 0.1 * float64(trial%2)}
			for i := range 500 { // a crowd that keeps its distance, and one point that may not
				x, away := path.States[r.IntN(len(path.States))], 40.0
				if i == 0 {
					away = []float64{3, 0.35}[dim-2]
				}
				d := geom.Vec{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64() * float64(dim-2)}.Unit().Scale(away)
				cloud.Points = append(cloud.Points, d.Add(geom.Vec{X: x[0], Y: x[1], Z: x[2] * float64(dim-2)}))
			}
			if s.Obstacles = []scenario.Obstacle{{Shape: cloud}}; trial%10 == 9 {
				s.Obstacles[0].Motion = []scenario.Waypoint{{}, {T: 9, X: 1}}
			}
			verdicts[sameVerdict(t, s, spelledOut(s, dim), path)]++
		}
		if len(verdicts) < 2 {
			t.Errorf("%s: the scenes are too one-sided to test anything", name)
		}
	}
}

// cave is an OctoMap with cells of 0.25 m around the paper's room, and its blocked cubes as boxes.
func cave(r *rand.Rand, s *scenario.Scenario, unknownFree bool) (data string, boxes []scenario.Obstacle) {
	const cell = 0.25
	return octomap.Encode(cell, func(c octomap.Cube) (state octomap.State) {
		side := cell * float64(int(1)<<c.Level)
		x, y, z := cell*float64(c.Corner[0]), cell*float64(c.Corner[1]), cell*float64(c.Corner[2])
		near := func(end scenario.State) bool {
			return max(math.Abs(x+side/2-end["x"]), math.Abs(y+side/2-end["y"]), math.Abs(z+side/2-end["z"])) < side/2+0.6
		}
		switch {
		case min(x, y, z)+side <= 0 || max(x, y, 2*z) >= 12:
			state = octomap.Unknown
		case c.Level > 2 || c.Level > 0 && r.IntN(3) == 0:
			return octomap.Mixed
		case near(s.Start) || near(s.Goal) || r.IntN(12) > 0:
			return octomap.Free
		default:
			state = []octomap.State{octomap.Unknown, octomap.Occupied}[r.IntN(2)]
		}
		if state == octomap.Occupied || !unknownFree {
			boxes = append(boxes, box("cube", x, y, z, x+side, y+side, z+side))
		}
		return state
	}), boxes
}

func TestAnOctoMapIsItsCubes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	var last obca.Trajectory
	for trial, shape := range []scenario.Shape{
		scenario.Ball{Radius: 0.2}, scenario.Box{Size: []float64{0.4, 0.3, 0.1}}, scenario.Ellipsoid{Radii: []float64{0.25, 0.25, 0.1}}, scenario.Point{0, 0, 0},
	} {
		s := example(t, "quadcopter-window")
		s.Vehicle.Shape, s.Obstacles, s.Map = shape, nil, nil
		plain := s.Clone()
		s.Map = &scenario.Map{UnknownFree: trial%2 == 0}
		s.Map.OctoMap, plain.Obstacles = cave(r, s, s.Map.UnknownFree)
		result, err := obca.Plan(t.Context(), s, obca.Options{})
		if err != nil || result.Status != obca.OK || !sameVerdict(t, s, plain, result.Trajectory) {
			t.Fatal(trial, result, err)
		}
		if trial > 0 {
			sameVerdict(t, s, plain, last) // as a rule it collides here
		}
		last = result.Trajectory
	}
}

func TestBeyondAnOctoMapIsUnknown(t *testing.T) {
	s := example(t, "quadcopter-window")
	s.Obstacles, s.Map = nil, &scenario.Map{OctoMap: octomap.Encode(1e-5, func(octomap.Cube) octomap.State { return octomap.Free })}
	if r := plan(t, s, obca.Options{}); r.Status != obca.Failed || !strings.Contains(r.Message, "the start lies in unknown space") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
	s.Map.UnknownFree = true
	planOK(t, s, obca.Options{})
}

// follow replans every 0.3 s in the scene that change returns, and counts the replans that needed a search.
func follow(t *testing.T, s *scenario.Scenario, change func(step int) (given, plain *scenario.Scenario)) (searches int) {
	const period = 0.3
	planner, _ := obca.NewPlanner(obca.Options{})
	last, err := planner.Plan(t.Context(), s)
	for step := 0; err == nil && last.Status == obca.OK && step < 12; step++ {
		given, plain := change(step)
		state, _, _ := last.Sample(period)
		for i, name := range last.StateNames {
			given.Start[name], plain.Start[name] = state[i], state[i]
		}
		if last, err = planner.Replan(t.Context(), given, last, period); err == nil {
			if judge(t, plain, last); !last.Stats.WarmStarted {
				searches++
			}
		}
	}
	if err != nil || last.Status != obca.OK {
		t.Fatal(last, err)
	}
	return searches
}

func TestReplansKeepTheirWarmStartThroughNewScans(t *testing.T) {
	r, s := rand.New(rand.NewPCG(4, 4)), example(t, "reverse-parking")
	if searches := follow(t, scanned(t, s, 0.2, 0.01, r), func(int) (given, plain *scenario.Scenario) {
		given = scanned(t, s, 0.2, 0.01, r)
		return given, spelledOut(given, 2)
	}); searches > 0 {
		t.Errorf("%d replans needed a search", searches)
	}
}

func TestReplansFollowAGridThatIsChangedInPlace(t *testing.T) {
	const side = 120
	r, costs := rand.New(rand.NewPCG(5, 5)), make([]uint8, side*side)
	fill := func(x0, y0, x1, y1 int, cost uint8) {
		for y := y0; y < y1; y++ {
			copy(costs[y*side+x0:], slices.Repeat([]uint8{cost}, x1-x0))
		}
	}
	fill(60, 0, 63, 50, 254)
	fill(60, 64, 63, 100, 254)
	s := example(t, "robot-in-a-room")
	frame := geom.PlanarPose(3, -2, 0.4)
	start, goal := frame.Apply(geom.Vec{X: 1, Y: 3}), frame.Apply(geom.Vec{X: 11, Y: 3})
	s.Obstacles, s.Bounds, s.Start, s.Goal = nil, nil, scenario.State{"x": start.X, "y": start.Y}, scenario.State{"x": goal.X, "y": goal.Y}
	s.Map = &scenario.Map{Grid: &scenario.Grid{Width: side, Height: side, Resolution: 0.1, Origin: [3]float64{3, -2, 0.4}, Blocked: scenario.FromCosts(costs, 0, false)}}
	if searches := follow(t, s, func(step int) (given, plain *scenario.Scenario) {
		for range 20 { // the wall's face flickers
			costs[r.IntN(50)*side+59] ^= 254
		}
		if step == 6 { // the door shuts, and the way is round the wall's end
			fill(56, 45, 70, 70, 254)
		}
		copy(s.Map.Grid.Blocked, scenario.FromCosts(costs, 0, false))
		return s, s
	}); searches != 1 {
		t.Errorf("%d replans needed a search, and only one should", searches)
	}
}

func TestACloudThatIsChangedInPlaceIsSeen(t *testing.T) {
	points := []geom.Vec{{X: 10, Y: 30}, {X: math.NaN()}}
	s := openGround(t, scenario.State{"x": 20, "y": 0}, scenario.Obstacle{Name: "scan", Shape: scenario.Cloud{Points: points}})
	planner, _ := obca.NewPlanner(obca.Options{})
	for _, want := range []obca.Status{obca.OK, obca.Failed} {
		if r, err := planner.Plan(t.Context(), s); err != nil || r.Status != want {
			t.Fatal(r, err)
		}
		points[1] = geom.Vec{X: 21, Z: 5}
	}
}

func TestAnEndOffTheMapIsNamedSo(t *testing.T) {
	const robot = "vehicle: {model: diffdrive, robot_radius: 0.3, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}\nstart: {x: 1001, y: 1}\n"
	for _, cells := range []string{`rows: ["#.?"]`, "occupancy: [[100, 0, -1]]", "costs: [[254, 0, 255]]"} {
		for x, want := range map[float64]string{
			1005: "the goal lies outside the map", 1003: "the goal lies in unknown space", 999: "the goal overlaps the map by 1.3 m",
			1001.9: "it reaches into unknown space",
		} {
			s, err := scenario.Parse(fmt.Appendf(nil, "%sgoal: {x: %v, y: 1, yaw: 0}\nmap: {grid: {resolution: 2, origin: [998, 0, 0], %s}}", robot, x, cells), "a.yaml")
			if err != nil {
				t.Fatal(err)
			}
			written, _ := s.YAML()
			if s, err = scenario.Parse(written, "b.yaml"); err != nil {
				t.Fatal(err)
			}
			if r := plan(t, s, obca.Options{}); !strings.Contains(r.Message, want) || x == 999 && strings.Contains(r.Message, ":") {
				t.Errorf("%s at %v: %s", cells, x, r.Message)
			}
		}
	}
}
