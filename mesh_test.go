package obca_test

import (
	"encoding/base64"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// sampleStep is the spacing of the oracle's points on a face, and of the vehicle's places, in metres.
const sampleStep = 0.02

// soup is faces as the text of an OBJ file, and as the oracle sees them: points all over each.
type soup struct {
	obj     strings.Builder
	samples []geom.Vec
}

// face adds a polygon, whose corners are multiples of u and v from a point.
func (s *soup) face(at, u, v geom.Vec, corners ...[2]float64) {
	for _, c := range corners {
		p := at.Add(u.Scale(c[0])).Add(v.Scale(c[1]))
		fmt.Fprintln(&s.obj, "v", p.X, p.Y, p.Z)
	}
	s.obj.WriteString("f")
	for i := range corners {
		fmt.Fprint(&s.obj, " ", i-len(corners))
	}
	s.obj.WriteString("\n")
}

// sample covers the parallelogram of u and v.
func (s *soup) sample(at, u, v geom.Vec) {
	across, along := math.Ceil(u.Norm()/sampleStep+1e-9), math.Ceil(v.Norm()/sampleStep+1e-9)
	for i := 0.0; i <= across; i++ {
		for j := 0.0; j <= along; j++ {
			s.samples = append(s.samples, at.Add(u.Scale(i/across)).Add(v.Scale(j/along)))
		}
	}
}

// add adds a panel of a random kind: a wall, a slope or a line, as one face, as a concave one, or as many.
func (s *soup) add(r *rand.Rand, at geom.Vec, tiles int) {
	direction := func() geom.Vec { return geom.Vec{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64()}.Unit() }
	u, v := direction(), direction()
	switch r.IntN(5) {
	case 0, 1:
		u.Z, v = 0, geom.Vec{Z: 1.5}
	case 2:
		v = u.Scale(0.5)
	}
	if tiles == 1 && r.IntN(2) == 0 { // an L that starts where a fan would fill its notch
		s.face(at, u, v, [2]float64{1, 0.2}, [2]float64{0.2, 0.2}, [2]float64{0.2, 1}, [2]float64{0, 1}, [2]float64{0, 0}, [2]float64{1, 0})
		s.sample(at, u, v.Scale(0.2))
		s.sample(at, u.Scale(0.2), v)
		return
	}
	for i := range tiles * tiles {
		a, b, side := float64(i%tiles)/float64(tiles), float64(i/tiles)/float64(tiles), 1/float64(tiles)
		s.face(at, u, v, [2]float64{a, b}, [2]float64{a + side, b}, [2]float64{a + side, b + side}, [2]float64{a, b + side})
	}
	s.sample(at, u, v)
}

// meshTrial is a round vehicle among faces.
type meshTrial struct {
	*scenario.Scenario
	dim            int
	reach, margin  float64 // the vehicle's radius with the cloud's; the margin that holds
	drift          geom.Vec
	spin           float64
	countedSamples []geom.Vec
}

const roundVehicle = 0.25

// newMeshTrial varies each feature with the trial's number.
func newMeshTrial(t *testing.T, r *rand.Rand, trial, panels int) meshTrial {
	m := meshTrial{dim: 2 + trial%2, reach: roundVehicle, margin: 0.05}
	var faces soup
	for range panels {
		faces.add(r, geom.Vec{X: 2.5 + 3*r.Float64(), Y: 4*r.Float64() - 2, Z: 1.5 * r.Float64()}, []int{1, 14}[trial/2%2])
	}
	key, z := "mesh", scenario.Range{Min: 0.6, Max: 1.1}
	fields := "data: " + base64.StdEncoding.EncodeToString([]byte(faces.obj.String()))
	if trial%3 == 0 {
		key, fields, m.reach = "cloud", fields+", radius: 0.1", roundVehicle+0.1
	}
	if trial%5 < 3 {
		fields += fmt.Sprintf(", z: [%g, %g]", z.Min, z.Max)
	}
	for _, p := range faces.samples {
		if trial%5 >= 3 || p.Z >= z.Min && p.Z <= z.Max {
			m.countedSamples = append(m.countedSamples, p)
		}
	}
	m.Scenario = example(t, []string{"robot-in-a-room", "quadcopter-window"}[m.dim-2])
	m.Vehicle.Shape, m.Obstacles, m.Map, m.Bounds, m.Margin = scenario.Ball{Radius: roundVehicle}, nil, nil, nil, new(m.margin)
	if m.Start, m.Goal = (scenario.State{"x": 0, "y": 0}), (scenario.State{"x": 8, "y": 0}); m.dim == 3 {
		m.Start["z"], m.Goal["z"] = 1, 1
	}
	source, err := m.YAML()
	if err == nil {
		m.Scenario, err = scenario.Parse(fmt.Appendf(source, "obstacles: [{%s: {%s}}]", key, fields), "soup.yaml")
	}
	if err != nil {
		t.Fatal(err)
	}
	if trial%7 < 2 {
		m.drift, m.spin = geom.Vec{Y: -0.1}, 0.02
		m.Obstacles[0].Motion = []scenario.Waypoint{{}, {T: 1000, Y: 1000 * m.drift.Y, Yaw: 1000 * m.spin}}
	}
	if trial%7 == 1 || trial%7 == 4 {
		m.margin = 0.2
		m.Obstacles[0].Margin = new(m.margin)
	}
	return m
}

// clearance is never below the truth, and above it by less than two steps.
func (m meshTrial) clearance(t *testing.T, r *obca.Result) float64 {
	least, last := math.Inf(1), geom.Vec{X: math.Inf(1)}
	for time := 0.0; time <= r.Duration; time += 0.002 {
		x, _, err := r.Sample(time)
		if err != nil {
			t.Fatal(err)
		}
		frame := geom.PlanarPose(0, m.drift.Y*time, m.spin*time)
		at := frame.Inverse().Apply(geom.Vec{X: x[0], Y: x[1], Z: x[2] * float64(m.dim-2)})
		if at.Sub(last).Norm() < sampleStep {
			continue
		}
		last = at
		for _, p := range m.countedSamples {
			if x, y, z := p.X-at.X, p.Y-at.Y, (p.Z-at.Z)*float64(m.dim-2); x*x+y*y+z*z < least {
				least = x*x + y*y + z*z
			}
		}
	}
	return math.Sqrt(least) - m.reach
}

func TestCheckAgreesWithPointsAllOverTheFaces(t *testing.T) {
	r, verdicts := rand.New(rand.NewPCG(6, 6)), map[obca.Status]int{}
	var straight [2]*obca.Result
	for trial := range 84 {
		m := newMeshTrial(t, r, trial, 3)
		if straight[m.dim-2] == nil {
			empty := m.Clone()
			empty.Obstacles = nil
			straight[m.dim-2] = planOK(t, empty, obca.Options{})
		}
		report, err := obca.Check(t.Context(), m.Scenario, straight[m.dim-2].Trajectory)
		if err != nil {
			t.Fatal(trial, err)
		}
		verdicts[report.Status]++
		switch want := m.clearance(t, straight[m.dim-2]); {
		case report.Status == obca.OK && want < m.margin-1e-3, report.Status != obca.Colliding && want < 0:
			t.Errorf("UNSAFE: trial %d is %s with %g m", trial, report.Status, want)
		case report.Status != obca.OK && want > m.margin+3*sampleStep:
			t.Errorf("trial %d is %s with %g m", trial, report.Status, want)
		case want > 0 && want < 0.5 && (*report.MinClearance > want+1e-6 || *report.MinClearance < want-4*sampleStep):
			t.Errorf("trial %d has %g m, and the report says %g", trial, want, *report.MinClearance)
		}
	}
	if verdicts[obca.OK] < 10 || verdicts[obca.Colliding] < 10 {
		t.Errorf("the scenes are too one-sided to test anything: %v", verdicts)
	}
}

func TestPlansKeepClearOfPointsAllOverTheFaces(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for trial := range 28 {
		m := newMeshTrial(t, r, trial, 5)
		result, err := obca.Plan(t.Context(), m.Scenario, obca.Options{})
		if err != nil || result.Status != obca.OK {
			t.Fatal(trial, result, err)
		}
		if want := m.clearance(t, result); want < m.margin-1e-3 || result.MinClearance != nil && *result.MinClearance > want+1e-6 {
			t.Errorf("UNSAFE: trial %d has %g m, and claims %g", trial, want, *result.MinClearance)
		}
	}
}

// upright is a wall across the x axis.
func upright(x, fromY, toY float64) scenario.Mesh {
	return scenario.Mesh{
		Vertices: []geom.Vec{{X: x, Y: fromY}, {X: x, Y: toY}, {X: x, Y: toY, Z: 3}, {X: x, Y: fromY, Z: 3}},
		Faces:    [][3]int{{0, 1, 2}, {0, 2, 3}}, Z: &scenario.Range{Min: 0.1, Max: 2},
	}
}

func TestAMeshThatIsChangedInPlaceIsSeen(t *testing.T) {
	const far = 5e5 // as in a map's coordinates
	wall := upright(far+21, -3, 3)
	s := openGround(t, scenario.State{"x": far + 20, "y": 0}, scenario.Obstacle{Name: "wall", Shape: wall})
	s.Start["x"] = far
	planner, _ := obca.NewPlanner(obca.Options{})
	for _, want := range []obca.Status{obca.Failed, obca.OK} {
		if r, err := planner.Plan(t.Context(), s); err != nil || r.Status != want {
			t.Fatal(r, err)
		}
		wall.Faces[0], wall.Faces[1] = [3]int{0, 0, 3}, [3]int{1, 2, 2} // only its two posts
	}
}

// cage is four walls round the origin, each in strips.
func cage(half float64) (m scenario.Mesh) {
	const strips = 40
	for i := range strips {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / strips)
		at, next := geom.Vec{X: cos, Y: sin}.Scale(half/max(math.Abs(cos), math.Abs(sin))), 2*((i+1)%strips)
		m.Vertices = append(m.Vertices, at, at.Add(geom.Vec{Z: 2}))
		m.Faces = append(m.Faces, [3]int{2 * i, next, next + 1}, [3]int{2 * i, next + 1, 2*i + 1})
	}
	return m
}

func TestWhatAMovingMeshEnclosesIsFree(t *testing.T) {
	s := example(t, "robot-in-a-room")
	s.Map, s.Bounds, s.Start, s.Goal = nil, nil, scenario.State{"x": 1.9, "y": 1.9}, scenario.State{"x": -1.9, "y": 1.9}
	s.Obstacles = []scenario.Obstacle{{Shape: cage(3), Motion: []scenario.Waypoint{{}, {T: 5, X: 0.1}}}}
	planOK(t, s, obca.Options{})
}

func TestAFleetKeepsClearOfMeshes(t *testing.T) {
	one := example(t, "robot-in-a-room")
	s := &scenario.Scenario{Vehicle: one.Vehicle, Obstacles: []scenario.Obstacle{
		{Shape: upright(3, -1, 1)}, {Shape: cage(0.4), Motion: []scenario.Waypoint{{X: 6, Y: 1}, {T: 20, X: 6, Y: -1}}},
	}}
	for i, y := range []float64{-0.6, 0.6} {
		s.Fleet = append(s.Fleet, scenario.Member{Name: fmt.Sprint(i), Start: scenario.State{"x": 0, "y": y}, Goal: scenario.State{"x": 9, "y": -y}})
	}
	r, err := obca.Plan(t.Context(), s, obca.Options{})
	if err != nil || r.Status != obca.OK {
		t.Fatal(r, err)
	}
	for i, member := range r.Vehicles {
		if margin, least := sampledClearance(t, s.Alone(i), member.Trajectory); least < margin-1e-3 {
			t.Errorf("UNSAFE: member %d has %g m", i, least)
		}
	}
}
