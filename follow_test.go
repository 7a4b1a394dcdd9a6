package obca_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

const (
	followRobot = "{model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: [-0.3, 1.2], accel: 0.8, yaw_rate: 1.5, yaw_accel: 2}}"
	followAGV   = "{model: car, wheelbase: 0.6, shape: {box: {min: [-0.2, -0.3], max: [0.8, 0.3]}}, limits: {speed: [-0.5, 1.5], accel: 0.5, steer: 0.64, steer_rate: 1}}"
	followTruck = `{model: car, wheelbase: 6, shape: {box: {min: [-1, -1.2], max: [7, 1.2]}}, limits: {speed: [0, 2.2], accel: 0.5, steer: 0.6, steer_rate: 0.2},
  trailers: [{length: 8, shape: {box: {min: [-1, -1.2], max: [9, 1.2]}}}]}`

	corner   = "polyline: [[0, 0], [15, 0], [15, 10]]"
	crossing = "polyline: [[0, 0], [10, 0], [10, 5], [5, 5], [5, -5]]"
	pallet   = "obstacles: [{name: pallet, box: {size: [1.2, 0.8], center: [7, 0]}}]"
)

// lineScene parses a vehicle, the keys of its line, and other lines of a file.
func lineScene(t testing.TB, vehicle, follow string, rest ...string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse([]byte(fmt.Sprintf("vehicle: %s\nfollow: {%s}\n%s\n", vehicle, follow, strings.Join(rest, "\n"))), t.Name())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// curve writes n points of a function of 0 to 1.
func curve(n int, at func(share float64) (x, y float64)) string {
	points := make([]string, n)
	for i := range points {
		x, y := at(float64(i) / float64(n-1))
		points[i] = fmt.Sprintf("[%.4f, %.4f]", x, y)
	}
	return "polyline: [" + strings.Join(points, ", ") + "]"
}

// wave has a point for each 0.2 m.
func wave(n int) string {
	return curve(n, func(share float64) (x, y float64) {
		x = 0.2 * share * float64(n-1)
		return x, 2 * math.Sin(x/5)
	})
}

func roundTrip() string {
	return curve(100, func(share float64) (x, y float64) {
		sin, cos := math.Sincos(2 * math.Pi * share)
		return 5 * sin, 5 - 5*cos
	})
}

// spaced returns points along a polyline, no farther apart than a step.
func spaced(points []geom.Vec, step float64) []geom.Vec {
	dense := points[:1:1]
	for i, to := range points[1:] {
		way := to.Sub(points[i])
		for k, n := 1.0, math.Ceil(way.Norm()/step); k <= n; k++ {
			dense = append(dense, points[i].Add(way.Scale(k/n)))
		}
	}
	return dense
}

// sampledStraying is the oracle of a line: the least distance within which a place can keep to the led point, by dense
// samples of both, from the first sample that is within reach of the line. It errs by less than half a step.
func sampledStraying(t testing.TB, s *scenario.Scenario, given obca.Trajectory, reach, step float64) float64 {
	t.Helper()
	const seconds = 0.01
	w, err := world.New(s)
	if err != nil {
		t.Fatal(err)
	}
	e, track := w.System.Evaluator(), []geom.Vec{}
	for k, u := range given.Inputs {
		x, n := slices.Clone(given.States[k]), math.Ceil((given.T[k+1]-given.T[k])/seconds)
		for i := 0.0; i <= n; i++ {
			track = append(track, w.Led(e, x).Sub(w.Origin))
			e.Advance(x, u, (given.T[k+1]-given.T[k])/n, 1, x)
		}
	}
	line := spaced(w.Follow.Line.Points, step)
	// worst has, for each place, the least distance with which it can have been reached. It is kept for a band only.
	worst, low, high := slices.Repeat([]float64{math.Inf(1)}, len(line)), -1, 0
	for _, p := range spaced(track, step) {
		if low < 0 {
			if low = slices.IndexFunc(line, func(q geom.Vec) bool { return q.Sub(p).Norm() <= reach }); low < 0 {
				continue
			}
			for low+1 < len(line) && line[low+1].Sub(p).Norm() < line[low].Sub(p).Norm() {
				low++
			}
			worst[low], high = 0, low
		}
		diagonal, left := math.Inf(1), math.Inf(1)
		for j := low; j < len(line) && (j <= high+1 || left <= 2*reach+step); j++ {
			if left = max(min(diagonal, left, worst[j]), line[j].Sub(p).Norm()); left <= 2*reach+step {
				high = max(high, j)
			}
			diagonal, worst[j] = worst[j], left
		}
		for low < high && worst[low] > 2*reach+step {
			low++
		}
	}
	return worst[len(line)-1]
}

// wantFollowed fails unless a result keeps within a distance of its line, all of it and in order.
func wantFollowed(t testing.TB, s *scenario.Scenario, r obca.Trajectory, within float64) {
	t.Helper()
	step := min(max(within/10, 2e-3), 0.05)
	if got := sampledStraying(t, s, r, within, step); got > within+1e-3+step/2 {
		t.Errorf("UNSAFE: %s: it strays by %g m from the line, more than %g", s.Name, got, within)
	}
}

func TestALineIsFollowedWholeAndInOrder(t *testing.T) {
	const walker = "obstacles: [{circle: {radius: 0.4}, motion: [{t: 0, x: %g, y: %g}, {t: %g, x: %g, y: %g}]}]"
	for name, c := range map[string]struct {
		vehicle, follow, rest string
		strays, seconds       float64
	}{
		"a gap just wide enough":  {followAGV, corner, "obstacles: [{box: {min: [6.4, -0.4], max: [7.6, 2]}}, {box: {min: [0, -3], max: [13, -1.15]}}]", 0.85, 21},
		"a corner":                {followAGV, corner, "", 0.3, 20},
		"a pallet":                {followAGV, corner, pallet, 0.9, 20.5},
		"a pallet in a corridor":  {followAGV, corner + ", within: 0.8", pallet, 0.8, 20.5},
		"a crossing":              {followRobot, crossing + ", within: 0.01", "", 0.01, 36},
		"a crossing, as a wish":   {followRobot, crossing, "", 0.1, 32},
		"a wide corridor":         {followRobot, crossing + ", within: 2", "", 0.1, 32},
		"a dead end":              {followRobot, "polyline: [[0, 0], [5, 0], [2, 0], [2, 3]]", "", 0.1, 17},
		"out and back in reverse": {followAGV, "polyline: [[0, 0], [5, 0], [2, 0]], within: 0.1", "goal: {yaw: 0}", 0.1, 14},
		"a round trip":            {followAGV, roundTrip(), "goal: {x: 0, y: 0}\nstart: {x: 0, y: 0}", 0.05, 24.5},
		"the front axle":          {followAGV, crossing + ", within: 0.3, point: [0.6, 0]", "", 0.3, 23},
		"a point behind":          {followAGV, corner + ", within: 0.5, point: [-0.2, 0.1]", "", 0.5, 20.5},
		"a start midway":          {followAGV, corner + ", within: 0.3", "start: {x: 7, y: 0.1, speed: 1.4}", 0.3, 14},
		"a stop on the way":       {followRobot, corner + ", within: 0.1", "via: [{x: 7, y: 0, speed: 0}]", 0.1, 26},
		"an approach":             {followAGV, corner + ", within: 0.4", "goal: {approach: 2}", 0.4, 20},
		"one who crosses":         {followAGV, corner + ", within: 0.3", fmt.Sprintf(walker, 7.0, -3.0, 12.0, 7.0, 3.0), 0.3, 22.5},
		"one who comes along it":  {followAGV, corner, fmt.Sprintf(walker, 14.0, 0.0, 20.0, -4.0, 0.0), 0.9, 21},
		"far from the origin":     {followAGV, "polyline: [[5e5, 4e6], [500015, 4e6], [500015, 4000010]], within: 0.3", "", 0.3, 20},
		"a kilometre, in windows": {followAGV, wave(5000) + ", within: 0.1", "", 0.1, 700},
	} {
		t.Run(name, func(t *testing.T) {
			s := lineScene(t, c.vehicle, c.follow, c.rest)
			r := planOK(t, s, obca.Options{})
			if wantFollowed(t, s, r.Trajectory, c.strays); r.Duration > c.seconds {
				t.Errorf("it takes %.1f s, want at most %g", r.Duration, c.seconds)
			}
		})
	}
}

func TestEveryVehicleFollowsALine(t *testing.T) {
	for _, name := range scenario.ExampleNames() {
		s := example(t, name)
		w, err := world.New(s)
		if err != nil {
			t.Fatal(err)
		}
		stopping, radius := w.Manoeuvring()
		if math.IsInf(stopping, 1) || s.Vehicle.Equations != nil {
			continue
		}
		size := 6 * (radius + w.Bodies[0].Reach)
		f := &scenario.Follow{Polyline: [][]float64{{0, 0, 1}, {size, 0, 1}, {2 * size, size, 2}, {2 * size, 3 * size, 2}}, Within: new(size / 20)}
		for i, p := range f.Polyline {
			f.Polyline[i] = p[:w.Dim]
		}
		s = &scenario.Scenario{Name: name, Vehicle: s.Vehicle, Follow: f}
		s.Start, s.Goal = f.Ends()
		wantFollowed(t, s, planOK(t, s, obca.Options{}).Trajectory, *f.Within)
	}
}

// On a steady circle of radius R for the front axle, the trailer's axle runs on one of √(R² − wheelbase² − length²).
func TestAFrontAxleOnACircleGivesTheTextbookOffTracking(t *testing.T) {
	const radius, turns = 15.0, 1.5
	s := lineScene(t, followTruck, curve(400, func(share float64) (x, y float64) {
		along := share*(2*math.Pi*turns*radius+70) - 10
		angle := min(max(along/radius, 0), 2*math.Pi*turns)
		sin, cos := math.Sincos(angle)
		return radius*sin + (along-radius*angle)*cos, -radius * cos
	})+", within: 0.03, point: [6, 0]", "goal: {tolerance: {position: 0.03, yaw: 0.02}}")
	r := planOK(t, s, obca.Options{})
	wantFollowed(t, s, r.Trajectory, 0.03)
	least, trailer := math.Inf(1), slices.Index(r.StateNames, "trailer1_yaw")
	for _, x := range r.States {
		least = min(least, math.Hypot(x[0]-8*math.Cos(x[trailer]), x[1]-8*math.Sin(x[trailer])))
	}
	if want := math.Sqrt(radius*radius - 6*6 - 8*8); math.Abs(least-want) > 0.03 {
		t.Errorf("the trailer's axle runs %.3f m from the centre, want %.3f", least, want)
	}
}

func TestATrailerIsBackedAlongALine(t *testing.T) {
	s := lineScene(t, strings.Replace(followTruck, "[0, 2.2]", "2", 1), "polyline: [[0, 0], [40, 0], [70, 10]], within: 0.3", "start: {yaw: 3.1416}", "goal: {yaw: 3.463}")
	r := planOK(t, s, obca.Options{})
	if wantFollowed(t, s, r.Trajectory, 0.3); r.GearChanges > 0 {
		t.Errorf("it changes gear %d times", r.GearChanges)
	}
}

func TestALineKeepsTheZonesThatItCrosses(t *testing.T) {
	s := lineScene(t, followAGV, corner+", within: 0.3", "zones: [{name: slow, box: {min: [4, -0.5], max: [10, 0.5]}, max_speed: 0.3}]")
	r := planOK(t, s, obca.Options{})
	if wantFollowed(t, s, r.Trajectory, 0.3); r.Duration < 35 || r.Duration > 39 {
		t.Errorf("it takes %.1f s", r.Duration)
	}
	s = lineScene(t, followAGV, corner+", within: 0.3", "zones: [{name: westbound, box: {min: [4, -0.5], max: [10, 0.5]}, direction: 3.14}]")
	if r = plan(t, s, obca.Options{}); r.Status != obca.Failed || !strings.Contains(r.Message, "westbound") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}

func TestAWishedLineIsRegainedRoundLargeObstacles(t *testing.T) {
	for _, rest := range []string{
		"obstacles: [{box: {min: [6, -15], max: [7, 20]}}]",
		"start: {x: -8, y: 0}\nobstacles: [{polyline: [[-12, 3], [-5, 3], [-5, -3], [-12, -3]]}]",
		"goal: {x: 5, y: 14}\nobstacles: [{box: {min: [-5, 11.5], max: [25, 12]}}]",
	} {
		r := planOK(t, lineScene(t, followAGV, corner, rest), obca.Options{})
		if !slices.ContainsFunc(r.States, func(x []float64) bool { return math.Abs(x[0]-15) < 0.1 && math.Abs(x[1]-5) < 2 }) {
			t.Errorf("with %s it does not come back to the line", rest)
		}
	}
}

func TestAStartOffTheLineIsBroughtBackWithAWarning(t *testing.T) {
	for _, start := range []string{"{x: 2, y: -3}", "{x: 2, y: -3, yaw: 3}", "{x: -4, y: 1}", "{x: 2, y: 0.5, yaw: 0.5, speed: 1}"} {
		s := lineScene(t, followAGV, corner+", within: 0.3", "start: "+start)
		r := planOK(t, s, obca.Options{})
		if wantFollowed(t, s, r.Trajectory, 0.3); !strings.Contains(strings.Join(r.Warnings, ""), "off the line") {
			t.Errorf("from %s the warnings are %q", start, r.Warnings)
		}
		if back := slices.IndexFunc(r.States, func(x []float64) bool { return math.Abs(x[1]) <= 0.3 }); r.States[back][0] > 6 {
			t.Errorf("from %s it is back only at %v", start, r.States[back])
		}
	}
}

func TestALineThatLeavesNoWaySaysWhere(t *testing.T) {
	for _, c := range []struct{ follow, rest, says string }{
		{corner + ", within: 0.5", pallet, "along the line, where pallet is in the way"},
		{corner + ", within: 0.05", "", "no farther than (15.0"},
		{corner + ", within: 0.5", "goal: {x: 5, y: 10}", "the goal is 10 m from the end of the line"},
	} {
		if r := plan(t, lineScene(t, followAGV, c.follow, c.rest), obca.Options{}); r.Status != obca.Failed || !strings.Contains(r.Message, c.says) {
			t.Errorf("%s: %q, want %q", r.Status, r.Message, c.says)
		}
	}
}

func TestCheckJudgesALineAtEveryInstant(t *testing.T) {
	straight := lineScene(t, followRobot, "polyline: [[0, 0], [20, 0]]")
	run := obca.Trajectory{T: []float64{0, 1.25, 20, 21.25}, Inputs: [][]float64{{0.8, 0}, {0, 0}, {-0.8, 0}},
		States: [][]float64{{0, 0, 0, 0, 0}, {0.625, 0, 0, 1, 0}, {19.375, 0, 0, 1, 0}, {20, 0, 0, 0, 0}}}
	for follow, says := range map[string]string{
		"polyline: [[0, 0], [10, 0.5], [20, 0]], within: 0.5":                                     "",
		"polyline: [[0, 0], [10, 0], [10.001, 0.503], [10.002, 0], [20, 0]], within: 0.5":         "in order",
		"polyline: [[0, 0], [10, 0.6], [20, 0]], within: 0.5":                                     "leaves the line by 0.",
		"polyline: [[0, 0], [10, 0.6], [20, 0]]":                                                  "",
		"polyline: [[0, 0], [12, 0], [12, 3], [8, 3], [8, 0], [20, 0]], within: 0.5":              "in order",
		"polyline: [[0, 0], [12, 0], [11.01, 0], [20, 0]], within: 0.5":                           "",
		"polyline: [[0, 0], [12, 0], [10.99, 0], [20, 0]], within: 0.5":                           "in order",
		"polyline: [[-9, 0], [20, 0]], within: 0.01":                                              "",
		"polyline: [[0, 0], [22, 0]], within: 0.5":                                                "1.499 m of the line left",
		"polyline: [[0, 1], [19.9, 1], [20, 0]], within: 0.1":                                     "as soon as it can",
		"polyline: [[1, 0.3], [21, 0.3]], within: 0.01, point: [1, 0.3]":                          "",
		"polyline: [[0, 0], [10, 0], [10, 5], [0, 5], [0, 0], [10, 0.01], [20, 0]], within: 0.05": "in order",
	} {
		s := lineScene(t, followRobot, follow)
		s.Start, s.Goal = straight.Start, straight.Goal
		report, err := obca.Check(t.Context(), s, run)
		if err != nil {
			t.Fatal(err)
		}
		if (report.Status == obca.OK) != (says == "") || !strings.Contains(report.Message, says) || says != "" && report.Violations[0].Kind != "follow" {
			t.Errorf("%s: %s: %q, want %q", follow, report.Status, report.Message, says)
		}
	}
}

func TestReplansKeepTheirPlaceThroughACrossing(t *testing.T) {
	for _, follow := range []string{crossing, crossing + ", within: 0.4"} {
		s := lineScene(t, followAGV, follow)
		planner, _ := obca.NewPlanner(obca.Options{})
		r, _ := planner.Plan(t.Context(), s)
		for left := r.Duration; r.Duration > 1; {
			elapsed, next := r.T[1], s.Clone()
			for i, name := range r.StateNames {
				next.Start[name] = r.States[1][i]
			}
			r, _ = planner.Replan(t.Context(), next, r, elapsed)
			if left -= elapsed; r.Status != obca.OK || math.Abs(r.Duration-left) > 0.5 {
				t.Fatalf("from %v: %s with %.1f s left, want %.1f: %s", next.Start, r.Status, r.Duration, left, r.Message)
			}
		}
	}
}

func TestEachMemberOfAFleetFollowsItsOwnLine(t *testing.T) {
	s, err := scenario.Parse([]byte("vehicle: "+followRobot+`
fleet:
  - {name: east, follow: {polyline: [[0, 0], [10, 0]], within: 0.05}}
  - {name: north, follow: {polyline: [[5, -5], [5, 5], [9, 5]], within: 0.1}}
  - {name: west, follow: {polyline: [[12, 0.1], [-2, 0.1]]}}`), t.Name())
	if err != nil {
		t.Fatal(err)
	}
	r, err := obca.Plan(t.Context(), s, obca.Options{})
	if err != nil || r.Status != obca.OK {
		t.Fatal(err, r.Message)
	}
	for i, within := range []float64{0.05, 0.1, 1} {
		wantFollowed(t, s.Alone(i), r.Vehicles[i].Trajectory, within)
	}
}

// BenchmarkFollow shows that the work grows as the line does: by its length, and by its points alone.
func BenchmarkFollow(b *testing.B) {
	for _, n := range []int{1000, 10_000} {
		dense := curve(n, func(share float64) (x, y float64) { return 200 * share, 2 * math.Sin(40*share) })
		for _, c := range [][2]string{{"longer", wave(n)}, {"denser", dense}} {
			b.Run(fmt.Sprint(c[0], "/", n), func(b *testing.B) {
				s := lineScene(b, followAGV, c[1]+", within: 0.1")
				for b.Loop() {
					if r, err := obca.Plan(b.Context(), s, obca.Options{Workers: 1}); err != nil || r.Status != obca.OK {
						b.Fatal(err, r.Message)
					}
				}
			})
		}
	}
}
