package obca_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// level is the oracles' own test of whether two heights overlap.
func level(a, b world.Height) bool {
	return a.Low == a.High || b.Low == b.High || max(a.Low, b.Low) < min(a.High, b.High)
}

// tiered is a shape with the height that it is given, if any.
type tiered struct {
	shape  scenario.Shape
	height *scenario.Range
}

func (s tiered) member() scenario.Shape {
	if s.height == nil {
		return s.shape
	}
	return scenario.Prism{Shape: s.shape, Height: *s.height}
}

// randomHeight has whole ends, so that many ranges touch.
func randomHeight(r *rand.Rand) *scenario.Range {
	if low := float64(r.IntN(5) - 1); r.IntN(8) > 0 {
		return &scenario.Range{Min: low, Max: low + float64(1+r.IntN(2))}
	}
	return nil
}

// randomTiered returns an obstacle of any kind by the lane, and its members with the heights that they end up with.
func randomTiered(r *rand.Rand) (o scenario.Obstacle, members []tiered) {
	o.Height = randomHeight(r)
	at := geom.Vec{X: 8 * r.Float64(), Y: 7*r.Float64() - 3.5}
	if r.IntN(2) == 0 {
		o.Motion = []scenario.Waypoint{{Y: r.Float64()}, {T: 4, X: r.Float64(), Yaw: 0.1}}
	}
	var points []geom.Vec
	var faces [][3]int
	for i := range 90 {
		points, faces = append(points, at.Add(geom.Vec{X: r.Float64(), Y: r.Float64()}.Scale(0.5))), append(faces, [3]int{i, (i + 1) % 90, (i + 2) % 90})
	}
	switch r.IntN(3) {
	case 0:
		o.Shape = scenario.Cloud{Points: points, Radius: 0.05}
	case 1:
		o.Shape = scenario.Mesh{Vertices: points, Faces: faces}
	default:
		var union scenario.Union
		for _, p := range points[:1+r.IntN(24)] {
			s := tiered{scenario.Ball{Radius: 0.1, Center: []float64{p.X, p.Y}}, randomHeight(r)}
			if union = append(union, s.member()); s.height == nil {
				s.height = o.Height
			}
			members = append(members, s)
		}
		o.Shape = union
		return o, members
	}
	return o, []tiered{{o.Shape, o.Height}}
}

// fineRun is runToCheck with many knots, between which the oracle samples.
func fineRun() (run obca.Trajectory) {
	for k := 0.0; k <= 16; k++ {
		time, speed, accel := k/4, min(k, 16-k)/4, math.Copysign(1, 7.5-k)
		run.T, run.States = append(run.T, time), append(run.States, []float64{2 - accel*(2-speed*speed/2), 0, 0, speed, 0})
		run.Inputs = append(run.Inputs, []float64{accel, 0})
	}
	run.Inputs = run.Inputs[:16]
	return run
}

// The oracle has no heights: it samples a plain scene for each part of the body, with what that part can meet.
func TestCheckMeasuresJustThePairsWhoseHeightsOverlap(t *testing.T) {
	seen := map[obca.Status]int{}
	for seed := range trials(60, 2000) {
		r, s, run := rand.New(rand.NewPCG(seed, 26)), laneToCheck(0), fineRun()
		var body scenario.Union
		var plain []*scenario.Scenario
		var heights []*scenario.Range
		for range 1 + r.IntN(3) {
			part := tiered{scenario.Box{Size: []float64{1 + 3*r.Float64(), 0.3 + 2*r.Float64()}, Center: []float64{r.Float64(), 0}}, randomHeight(r)}
			body, heights, plain = append(body, part.member()), append(heights, part.height), append(plain, s.Clone())
			plain[len(plain)-1].Vehicle.Shape, plain[len(plain)-1].Obstacles = part.shape, nil
		}
		s.Vehicle.Shape, s.Obstacles = body, nil
		for range 1 + r.IntN(3) {
			o, members := randomTiered(r)
			s.Obstacles = append(s.Obstacles, o)
			for _, m := range members {
				for i, h := range heights {
					if h == nil || m.height == nil || max(h.Min, m.height.Min) < min(h.Max, m.height.Max) {
						plain[i].Obstacles = append(plain[i].Obstacles, scenario.Obstacle{Shape: m.shape, Motion: o.Motion})
					}
				}
			}
		}
		want := math.Inf(1)
		for _, p := range plain {
			_, own := sampledClearance(t, p, run)
			want = min(want, own)
		}
		report, err := obca.Check(t.Context(), s, run)
		if err != nil {
			t.Fatal(err)
		}
		seen[report.Status]++
		got := math.Inf(1)
		if report.MinClearance != nil {
			got = *report.MinClearance
		}
		if got > want+1e-6 || got < want-0.02-0.02*math.Abs(want) || report.Status == obca.OK && want < 0.049 {
			t.Errorf("seed %d: %s with a clearance of %g, where sampling finds %g", seed, report.Status, got, want)
		}
	}
	if seen[obca.OK] == 0 || seen[obca.Colliding] == 0 {
		t.Errorf("the verdicts are %v", seen)
	}
}

const (
	rover     = "vehicle: {model: diffdrive, shape: %s, limits: {speed: [-0.3, 1.2], accel: 0.8, yaw_rate: 1.5, yaw_accel: 2}}\n"
	roverTrip = rover + "start: {x: 0, y: 0}\ngoal: {x: 20, y: 0}\n"
	lowRover  = "{circle: {radius: 0.3}, height: 2}"
	// Its mast stands at the front, clear of the middle of its base.
	masted = "{union: [{box: {min: [-0.9, -0.5], max: [0.9, 0.5]}, height: 0.3}, {circle: {radius: 0.1, center: [0.7, 0]}, height: [0.3, 3]}]}"
)

func TestOnlyALowVehicleGoesUnderAGantry(t *testing.T) {
	var points, corners, faces []string
	for i := range 121 {
		y := float64(i)/10 - 6
		points, corners = append(points, fmt.Sprintf("[10, %g]", y)), append(corners, fmt.Sprintf("[%d, %g, 0]", 10+i%2, y))
		if i > 1 {
			faces = append(faces, fmt.Sprintf("[%d, %d, %d]", i-2, i-1, i))
		}
	}
	shapes := map[string]string{
		"box":   "box: {min: [9, -6], max: [11, 6]}",
		"cloud": "cloud: {points: [" + strings.Join(points, ",") + "]}",
		"mesh":  "mesh: {vertices: [" + strings.Join(corners, ",") + "], faces: [" + strings.Join(faces, ",") + "]}",
	}
	for name, shape := range shapes {
		for _, motion := range []string{"", ", motion: [{t: 0}, {t: 1, x: 0.1}]", ", motion: [{t: 0}, {t: 100, x: 1}]"} {
			t.Run(name+motion, func(t *testing.T) {
				t.Parallel()
				const scene = roverTrip + "obstacles: [{%s, height: [2, 2.5]%s}]"
				s := sceneOf(t, scene, lowRover, shape, motion)
				r := planOK(t, s, alone)
				if r.Distance > 20.01 || r.Duration > 18.3 || r.MinClearance != nil {
					t.Errorf("the low one takes %g m and %g s, with a clearance of %v", r.Distance, r.Duration, r.MinClearance)
				}
				for _, body := range []string{"{circle: {radius: 0.3}, height: 2.01}", masted} {
					tall := sceneOf(t, scene, body, shape, motion)
					if round := planOK(t, tall, alone); round.Distance < 23 || round.Duration > 26 {
						t.Errorf("%s takes %g m and %g s", body, round.Distance, round.Duration)
					}
					mustNonePass(t, tall, r, everyKind, "")
				}
				if motion == "" {
					mustAllPass(t, s, r)
				}
			})
		}
	}
}

func TestABarrierIsOneOnlyForWhatMeetsIt(t *testing.T) {
	const pen = roverTrip + "obstacles: [{name: pen, polyline: [[3, %g], [3, 3], [-3, 3], [-3, -3], [3, -3], [3, %g]], height: %s}]"
	for _, c := range []struct {
		body, height string
		door         float64
		passes       bool
	}{
		{lowRover, "[2, 3]", 0, true}, {lowRover, "[-1, 0]", 0, true}, {lowRover, "[1.9, 3]", 0, false},
		{masted, "[3, 4]", 0, true}, {masted, "0.1", 0, false}, {masted, "[1, 2]", 0, false},
		{masted, "[1, 2]", 0.4, true}, {masted, "[1, 2]", 0.25, false}, {masted, "[0.2, 2]", 1.2, true}, {masted, "[0.2, 2]", 0.4, false},
	} {
		r := plan(t, sceneOf(t, pen, c.body, c.door/2, -c.door/2, c.height), alone)
		if c.passes && r.Status != obca.OK || !c.passes && (r.Reason != obca.NoWay || !strings.Contains(r.Message, "pen")) {
			t.Errorf("%+v: %s, %s: %s", c, r.Status, r.Reason, r.Message)
		}
	}
}

func TestAnEndMayLieUnderAnObstacle(t *testing.T) {
	const shelves = roverTrip + "via: [{x: 10, y: 2}]\nhold: 5\nobstacles: [{name: shelf, box: {min: [-2, -3], max: [22, 3]}, height: [%g, 4]%s}]"
	for _, motion := range []string{"", ", motion: [{t: 0}, {t: 60, x: 1}]"} {
		if r := planOK(t, sceneOf(t, shelves, lowRover, 2.0, motion), alone); r.Message != "" || len(r.Warnings) > 0 {
			t.Errorf("it says %q and %q", r.Message, r.Warnings)
		}
		if r := plan(t, sceneOf(t, shelves, lowRover, 1.0, motion), alone); r.Reason != obca.StartBlocked {
			t.Errorf("%s, %s: %s", r.Status, r.Reason, r.Message)
		}
	}
}

func TestAReplanSeesThatAHeightHasChanged(t *testing.T) {
	const scene = roverTrip + "obstacles: [{cloud: {points: [[10, -2], [10, 0], [10, 2]], radius: 1.1}, height: [%g, 4]}]"
	p, err := obca.NewPlanner(alone)
	if err != nil {
		t.Fatal(err)
	}
	for _, underside := range []float64{2, 1, 2} {
		s := sceneOf(t, scene, lowRover, underside)
		r, err := p.Plan(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		if judge(t, s, r); r.Status != obca.OK || (r.Distance < 20.01) != (underside == 2) {
			t.Errorf("under %g m it is %s, in %g m", underside, r.Status, r.Distance)
		}
	}
}

func TestATallTrailerGoesRoundWhatItsTugPassesUnder(t *testing.T) {
	const scene = `vehicle: {model: car, wheelbase: 1, shape: {box: {min: [-0.3, -0.4], max: [1.3, 0.4]}, height: 1},
  limits: {speed: [-0.5, 1.5], accel: 0.5, steer: 0.6, steer_rate: 1},
  trailers: [{length: 2, hitch_offset: 0.4, shape: {box: {min: [-0.4, -0.4], max: [1.2, 0.4]}, height: 3}}]}
start: {x: 0, y: 0}
goal: {x: 40, y: 0}
obstacles: [{box: {min: [19, -30], max: [21, 30]}, height: [2, 4]}, {box: {min: [39.5, -2], max: [44, 2]}, height: [2, 4]}]`
	if r := planOK(t, sceneOf(t, scene), alone); r.Duration > 56 {
		t.Errorf("it takes %g s", r.Duration)
	}
}

func TestAFleetsMembersMeetOnlyAtTheSameHeight(t *testing.T) {
	const scene = `fleet:
- {name: shuttle, start: {x: 0, y: 0}, goal: {x: 8, y: 0}, ` + rover + `  }
- {name: hoist, start: {x: 8, y: 0, yaw: 3.1416}, goal: {x: 0, y: 0, yaw: 3.1416}, ` + rover + `  }`
	apart, level := sceneOf(t, scene, lowRover, "{circle: {radius: 0.3}, height: [2, 3]}"), sceneOf(t, scene, lowRover, masted)
	r := planFleetOK(t, apart)
	if r.Vehicles[0].Distance+r.Vehicles[1].Distance > 16.01 || r.MinClearance != nil {
		t.Errorf("they go %g m and %g m, with a clearance of %v", r.Vehicles[0].Distance, r.Vehicles[1].Distance, r.MinClearance)
	}
	if report, err := obca.CheckFleet(t.Context(), level, trajectoriesOf(r)); err != nil || report.Status != obca.Colliding {
		t.Errorf("at one height, that gets %+v, %v", report, err)
	}
	planFleetOK(t, level)
	// The hoist passes over the other's base, and keeps clear of its mast.
	if r = planFleetOK(t, sceneOf(t, scene, "{circle: {radius: 0.3}, height: [1, 2]}", masted)); *r.MinClearance > 0.1 {
		t.Errorf("they stay %g m apart", *r.MinClearance)
	}
}

// A semi-trailer lies over its tractor's chassis, and must still keep off the cab.
func TestBodiesOfOneVehicleMeetOnlyAtTheSameHeight(t *testing.T) {
	const scene = `vehicle: {model: car, wheelbase: 3.6, limits: {speed: [-1, 2], accel: 0.5, steer: 0.7, steer_rate: 0.5},
  shape: {union: [{box: {min: [-1, -1.2], max: [4.8, 1.2]}, height: 1}, {box: {min: [1.8, -1.2], max: [4.8, 1.2]}, height: [1, %g]}]},
  trailers: [{length: 7, shape: {box: {min: [-2, -1.2], max: [8.5, 1.2]}, height: [1.2, 4]}}]}
start: {x: 0, y: 0}
goal: {x: -5, y: 30, yaw: 3.1416}`
	low, tall := sceneOf(t, scene, 1.2), sceneOf(t, scene, 3.0)
	if pairs := compiled(t, low).Pairs; len(pairs) > 0 {
		t.Errorf("a trailer above the cab is kept from it: %v", pairs)
	}
	sharp := planOK(t, low, alone)
	if report, err := obca.Check(t.Context(), tall, sharp.Trajectory); err != nil || !strings.Contains(report.Message, "the tractor and the trailer overlap") {
		t.Errorf("a sharp turn gets %+v, %v", report, err)
	}
	planOK(t, tall, alone)
}
