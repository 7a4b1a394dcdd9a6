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
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// zoneUse is what dense sampling finds of a motion in a zone.
type zoneUse struct{ metres, fastest, reversed, against, backtracked float64 }

// sampledZones measures a result at many instants, with no index. It leaves out the braking of a start that is too fast.
func sampledZones(t testing.TB, s *scenario.Scenario, r *obca.Result, samples int) []zoneUse {
	t.Helper()
	dim := 2 + min(slices.Index(r.StateNames, "z")+1, 1)
	uses, parts := make([]zoneUse, len(s.Zones)), make([][]geom.Convex, len(s.Zones))
	placeOf := func(at instant) geom.Vec { return geom.Vec{X: at["x"], Y: at["y"], Z: at["z"]} }
	last := instantAt(r, 0)
	origin := placeOf(last)
	for i, z := range s.Zones {
		var err error
		if parts[i], err = world.ConvexParts(z.Shape, dim, origin); err != nil {
			t.Fatal(err)
		}
	}
	point, _ := geom.NewPolytope(dim, []geom.Vec{{}}, 0)
	braking, before := true, math.Inf(1)
	for k := range samples * (len(r.T) - 1) {
		seconds := (r.T[k/samples+1] - r.T[k/samples]) / float64(samples)
		// A step does not span a knot, at which the state may jump a little.
		first, next := instantAt(r, r.T[k/samples]+seconds*float64(k%samples)), instantAt(r, r.T[k/samples]+seconds*(float64(k%samples)+0.9999))
		step := placeOf(next).Sub(placeOf(first))
		speed, reverses, pose := step.Norm()/(0.9999*seconds), first["speed"]+next["speed"] < 0, geom.Identity()
		braking, before, pose.T = braking && speed < before, speed, placeOf(first).Add(step.Scale(0.5)).Sub(origin)
		for i, z := range s.Zones {
			if !slices.ContainsFunc(parts[i], func(part geom.Convex) bool { return geom.Distance(point, pose, part, geom.Identity()) <= 0 }) {
				continue
			}
			use, against := &uses[i], 0.0
			if use.metres += step.Norm(); !braking || k == 0 && speed == 0 {
				use.fastest = max(use.fastest, speed)
			}
			if z.Direction != nil {
				against = max(-step.Dot(directionAt(z.Direction, pose.T.Add(origin))), 0)
			}
			if reverses {
				use.reversed, use.backtracked = use.reversed+step.Norm(), use.backtracked+against
			} else {
				use.against += against
			}
		}
	}
	return uses
}

func directionAt(d *scenario.Direction, at geom.Vec) geom.Vec {
	direction, least := geom.Vec{X: math.Cos(d.Angle), Y: math.Sin(d.Angle)}, math.Inf(1)
	for i := 1; i < len(d.Line); i++ {
		from := geom.Vec{X: d.Line[i-1][0], Y: d.Line[i-1][1]}
		edge := geom.Vec{X: d.Line[i][0], Y: d.Line[i][1]}.Sub(from)
		if gap := at.Sub(from).Sub(edge.Scale(min(max(at.Sub(from).Dot(edge)/edge.Dot(edge), 0), 1))).Norm(); gap < least {
			direction, least = edge.Unit(), gap
		}
	}
	return direction
}

// zoneFaults lists the rules that a result breaks by more than the verifier allows, and than the samples blur.
func zoneFaults(t testing.TB, s *scenario.Scenario, r *obca.Result) (faults []string) {
	const samples, speedTolerance, tolerance = 50, 2e-3, 0.01
	if len(s.Zones) == 0 {
		return nil
	}
	for i, use := range sampledZones(t, s, r, samples) {
		z := s.Zones[i]
		if z.MaxSpeed != nil && use.fastest > *z.MaxSpeed+speedTolerance || z.NoReverse && use.reversed > tolerance ||
			use.against > tolerance || use.backtracked > z.Backtrack+tolerance {
			faults = append(faults, fmt.Sprintf("zone %d is broken: %+v", i, use))
		}
	}
	return faults
}

const (
	zonedRobot = "vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: [-0.3, 1.2], accel: 0.8, yaw_rate: 1.5, yaw_accel: 2}}\n"
	zonedCar   = "vehicle: {model: car, wheelbase: 2.8, shape: {box: {min: [-1, -0.9], max: [3.8, 0.9]}}, limits: {speed: [-2, 10], accel: 2, steer: 0.6, steer_rate: 0.5}}\n"
	zonedTrip  = zonedRobot + "start: {x: 0, y: 0}\ngoal: {x: 20, y: 0}\n"
	twoAisles  = zonedTrip + "bounds: {min: [-1, -1], max: [21, 4]}\nobstacles: [{box: {min: [5, 1], max: [15, 2]}}]\n"
)

func planZoned(t *testing.T, s *scenario.Scenario) (*obca.Result, []zoneUse) {
	t.Helper()
	r := planOK(t, s, obca.Options{})
	for _, fault := range zoneFaults(t, s, r) {
		t.Error(fault)
	}
	if report, err := obca.Check(t.Context(), s, r.Trajectory); err != nil || report.Status != obca.OK {
		t.Errorf("check disagrees: %+v, %v", report, err)
	}
	return r, sampledZones(t, s, r, 50)
}

func TestEachRuleOfAZoneShapesThePlan(t *testing.T) {
	for name, c := range map[string]struct {
		scene                string
		seconds, least, most float64 // the longest duration, and the range of metres in the first zone
	}{
		"a free aisle beside a slow one": {twoAisles + "zones: [{box: {min: [5, -2], max: [15, 1]}, max_speed: 0.3}]", 19.5, 0, 0},
		"round a slow patch":             {zonedTrip + "zones: [{circle: {center: [10, 0.2], radius: 2}, max_speed: 0.2}]", 19, 0, 0},
		"slow across the way":            {zonedTrip + "zones: [{box: {min: [8, -50], max: [12, 50]}, max_speed: 0.3}]", 29.3, 3.9, 4.1},
		"overlapping":                    {zonedTrip + "zones: [{box: {min: [8, -50], max: [12, 50]}, max_speed: 0.6}, {box: {min: [11, -50], max: [13, 50]}, max_speed: 0.3}]", 27, 3.9, 4.1},
		"a hair's breadth":               {zonedCar + "start: {x: 0, y: 0}\ngoal: {x: 200, y: 0}\nzones: [{box: {min: [93, -500], max: [93.0001, 500]}, max_speed: 0.5}]", 30.5, 0, 0.1},
		"far from the origin":            {zonedRobot + "start: {x: 5e6, y: 4e5}\ngoal: {x: 5000020, y: 4e5}\nzones: [{box: {center: [5000010, 4e5], size: [4, 100]}, max_speed: 0.3}]", 29.3, 3.9, 4.1},
		"a concave zone":                 {zonedTrip + "zones: [{polygon: [[5, -40], [15, -40], [15, 40], [14, 40], [14, -30], [6, -30], [6, 40], [5, 40]], max_speed: 0.5}]", 22, 1.9, 2.1},
		"a dear aisle":                   {twoAisles + "zones: [{box: {min: [5, -2], max: [15, 1]}, cost: 1}]", 19.5, 0, 0.1},
		"a cheap aisle":                  {twoAisles + "zones: [{box: {min: [5, -2], max: [15, 1]}, cost: 0.02}]", 18.3, 9.9, 10.1},
		"a cost that cannot be avoided":  {twoAisles + "zones: [{box: {min: [5, -2], max: [6, 5]}, cost: 1000}]", 21, 0.9, 1.1},
		"one way":                        {twoAisles + "zones: [{box: {min: [5, -2], max: [15, 1]}, direction: 3.1416}]", 19.5, 0, 0.3},
		"round a thin gate": {zonedTrip + "obstacles: [{box: {min: [9, 2], max: [10, 25]}}, {box: {min: [9, -40], max: [10, -2]}}]\n" +
			"zones: [{box: {min: [9.5, -2], max: [9.52, 2]}, direction: 3.1416}]", 48, 0, 0},
		"across a one-way street": {zonedTrip + "zones: [{box: {min: [8, -50], max: [12, 50]}, direction: 1.570796}]", 18.4, 3.9, 4.1},
		"the long way round a ring": {zonedRobot + "start: {x: 0, y: -4}\ngoal: {x: -4, y: 0, yaw: -1.57}\nobstacles: [{circle: {radius: 2}}]\n" +
			"zones: [{circle: {radius: 30}, direction: [[-3, -3], [3, -3], [3, 3], [-3, 3], [-3, -3]]}]", 20, 12, 20},
		"backing up within the allowance": {zonedCar + "start: {x: 0, y: 0}\ngoal: {x: -5, y: 0}\nzones: [{box: {min: [-20, -3], max: [20, 3]}, direction: 0, backtrack: 6}]", 4, 4.9, 5.1},
		"a loop beyond the allowance":     {zonedCar + "start: {x: 0, y: 0}\ngoal: {x: -7, y: 0}\nzones: [{box: {min: [-20, -3], max: [20, 3]}, direction: 0, backtrack: 2}]", 22, 0, 30},
		"no reversing":                    {zonedCar + "start: {x: 0, y: 0}\ngoal: {x: -8, y: 0}\nzones: [{circle: {radius: 40}, reverse: false}]", 13, 25, 45},
	} {
		t.Run(name, func(t *testing.T) {
			if r, uses := planZoned(t, parse(t, c.scene)); r.Duration > c.seconds || uses[0].metres < c.least || uses[0].metres > c.most {
				t.Errorf("it takes %.2f s, with %+v", r.Duration, uses[0])
			}
		})
	}
}

func TestADroneKeepsTheRulesOfSolids(t *testing.T) {
	for zone, most := range map[string]float64{
		"box: {min: [4, -50, -50], max: [5, 50, 50]}, max_speed: 0.5": 1.1,
		"sphere: {center: [5, 0.1, 1.5], radius: 1}, max_speed: 0.2":  0,
		"ellipsoid: {center: [5, 0, 1.4], radii: [2, 1, 1]}, cost: 3": 0.1,
	} {
		s := example(t, "quadcopter-window")
		s.Obstacles, s.Bounds, s.Start, s.Goal = nil, nil, scenario.State{"x": 0, "y": 0, "z": 1.5}, scenario.State{"x": 10, "y": 0, "z": 1.5}
		text, err := s.YAML()
		if err != nil {
			t.Fatal(err)
		}
		if _, uses := planZoned(t, parse(t, string(text)+"zones: [{"+zone+"}]")); uses[0].metres > most {
			t.Errorf("%s: %+v", zone, uses[0])
		}
	}
}

func TestAStartThatIsTooFastIsBroughtBack(t *testing.T) {
	for vehicle, c := range map[string]struct{ speed, seconds float64 }{zonedRobot: {1.2, 0.9 / 0.8}, zonedCar: {9, 8.7 / 2}} {
		s := parse(t, fmt.Sprintf("%sstart: {x: 0, y: 0, speed: %g}\ngoal: {x: 25, y: 0}\nzones: [{name: yard, circle: {radius: 40}, max_speed: 0.3}]", vehicle, c.speed))
		r, _ := planZoned(t, s)
		if speed := speedAt(r, 1.05*c.seconds); speed > 0.301 || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "yard") {
			t.Errorf("from %g m/s it is down to %g, with the warnings %q", c.speed, speed, r.Warnings)
		}
	}
}

func TestRulesThatLeaveNoWayAreNamed(t *testing.T) {
	for _, scene := range []string{
		twoAisles + "zones: [{name: lane, box: {min: [5, -2], max: [15, 5]}, direction: 3.1416}]",
		twoAisles + "zones: [{name: lane, box: {min: [9, -2], max: [9.1, 5]}, direction: 3.1416}]",
		zonedRobot + "start: {x: 0, y: 0}\ngoal: {x: 9, y: 0, speed: 1}\nzones: [{name: lane, circle: {radius: 10}, max_speed: 0.5}]",
		zonedCar + "start: {x: 0, y: 0}\ngoal: {x: -8, y: 0}\nbounds: {min: [-9, -1], max: [1, 1]}\nzones: [{name: lane, circle: {radius: 40}, reverse: false}]",
		zonedCar + "start: {x: 0, y: 0, speed: 9}\ngoal: {x: 80, y: 0}\nzones: [{name: lane, box: {min: [3, -90], max: [4, 90]}, max_speed: 1}]",
		zonedCar + "start: {x: 0, y: 0, speed: 3}\ngoal: {x: 80, y: 0}\nzones: [{name: lane, circle: {radius: 4}, direction: 3}]",
	} {
		t.Run("", func(t *testing.T) {
			if r := plan(t, parse(t, scene), obca.Options{}); r.Status != obca.Failed || !strings.Contains(r.Message, "lane") {
				t.Errorf("%s\nis %s: %s", scene, r.Status, r.Message)
			}
		})
	}
}

func TestTheValuesOfACostmapBendThePath(t *testing.T) {
	rows := strings.Repeat("[0, 0, 0, 0, 253, 253, 126, 126, 0, 0, 0, 0], ", 4) + "[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]"
	s := parse(t, zonedRobot+"start: {x: 1, y: 2.5}\ngoal: {x: 11, y: 2.5}\nmap: {grid: {resolution: 1, costs: ["+rows+"]}}")
	plain := planOK(t, s, obca.Options{})
	s.Cost.Map = 0.01
	if extra := planOK(t, s, obca.Options{}).Cost - plain.Cost; math.Abs(extra-0.03) > 0.004 {
		t.Errorf("two metres at the highest value and two at half of it cost %g", extra)
	}
	s.Cost.Map = 3
	if r := planOK(t, s, obca.Options{}); instantAt(r, r.Duration/2)["y"] < 4 || r.Cost > plain.Cost+1.2 {
		t.Errorf("it passes at %v for %g", instantAt(r, r.Duration/2), r.Cost)
	}
}

// Zones are strewn over plans that did not know of them. The verifier must agree with dense sampling wherever that is beyond doubt.
func TestCheckAgreesWithSamplingOnZones(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for _, name := range []string{"reverse-parking", "parallel-parking"} {
		s := example(t, name)
		r := planOK(t, s, obca.Options{})
		for range 30 {
			at, size := instantAt(r, random.Float64()*r.Duration), 0.2+3*random.Float64()
			centre := []float64{at["x"] + size*random.NormFloat64()/2, at["y"] + size*random.NormFloat64()/2}
			z := scenario.Zone{Shape: []scenario.Shape{
				scenario.Ball{Radius: size, Center: centre}, scenario.Ellipsoid{Radii: []float64{size, 1}, Center: centre, P: 3},
				scenario.Box{Size: []float64{size, 5}, Center: centre, RPY: [3]float64{2: random.Float64()}},
			}[random.IntN(3)]}
			switch random.IntN(4) {
			case 0:
				z.MaxSpeed = new(0.1 + 2*random.Float64())
			case 1:
				z.NoReverse = true
			case 2:
				z.Direction, z.Backtrack = &scenario.Direction{Angle: 6 * random.Float64()}, 2*random.Float64()
			default:
				z.Direction = &scenario.Direction{Line: scenario.Polyline{{centre[0] - 9, centre[1] + random.NormFloat64()}, centre, {centre[0] + 9, centre[1]}}}
			}
			s.Zones = []scenario.Zone{z}
			report, err := obca.Check(t.Context(), s, r.Trajectory)
			if err != nil {
				t.Fatal(err)
			}
			broken := len(zoneFaults(t, s, r)) > 0
			verdicts[broken]++
			if broken && report.Status == obca.OK || !broken && slices.ContainsFunc(report.Violations, func(v obca.Violation) bool { return v.Excess > 0.03 }) {
				t.Errorf("%s with %+v: sampling finds %+v, but check says %q", name, z, sampledZones(t, s, r, 100), report.Message)
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 10 {
		t.Errorf("the trials are one-sided: %v", verdicts)
	}
}

func TestCheckNamesTheTimeThePlaceAndTheRule(t *testing.T) {
	r := planOK(t, parse(t, zonedTrip), obca.Options{})
	report, err := obca.Check(t.Context(), parse(t, zonedTrip+"zones: [{name: hump, box: {min: [9, -1], max: [9.00001, 1]}, max_speed: 1.1}]"), r.Trajectory)
	if err != nil || len(report.Violations) != 1 {
		t.Fatalf("%+v, %v", report, err)
	}
	if v := report.Violations[0]; v.Kind != "zone" || v.Name != "hump.max_speed" || math.Abs(instantAt(r, v.Time)["x"]-9) > 0.01 || !strings.Contains(v.Message, "(9.00, ") {
		t.Errorf("%+v", v)
	}
}

// BenchmarkZones plans across a hall of racks. Its zones have all the rules, and lie evenly over it.
func BenchmarkZones(b *testing.B) {
	for _, count := range []int{0, 10, 100, 1000} {
		s, err := scenario.Parse([]byte(zonedRobot+"start: {x: 0, y: 0}\ngoal: {x: 60, y: 40}"), "hall.yaml")
		if err != nil {
			b.Fatal(err)
		}
		for i := range 24 {
			x, y := float64(4+14*(i%4)), float64(3+6*(i/4))
			s.Obstacles = append(s.Obstacles, box("rack", x, y, x+10, y+2))
		}
		random := rand.New(rand.NewPCG(1, 1))
		for i := range count {
			side := 20 / math.Sqrt(float64(count))
			z := scenario.Zone{Shape: scenario.Box{Center: []float64{4 + 52*random.Float64(), 4 + 32*random.Float64()}, Size: []float64{side, side}}}
			switch i % 4 {
			case 0:
				z.MaxSpeed = new(0.6)
			case 1:
				z.Cost = 0.5
			case 2:
				z.NoReverse = true
			default:
				z.Direction = &scenario.Direction{Angle: math.Pi / 2 * float64(random.IntN(4))}
			}
			s.Zones = append(s.Zones, z)
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				if r, err := obca.Plan(b.Context(), s, obca.Options{Workers: 1}); err != nil || r.Status != obca.OK {
					b.Fatal(r.Message, err)
				}
			}
		})
	}
}
