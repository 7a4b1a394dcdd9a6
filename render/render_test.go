package render_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/gif"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/expr"
	"github.com/obca/obca/render"
	"github.com/obca/obca/scenario"
	"github.com/obca/obca/vehicle"
)

func ExampleResult() {
	s, _ := scenario.Example("reverse-parking")
	result, err := obca.Plan(context.Background(), s, obca.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	var picture bytes.Buffer
	err = render.Result(&picture, "svg", s, result)
	fmt.Println(picture.String()[:4], err)
	// Output: <svg <nil>
}

func example(t *testing.T, name string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Example(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// shunt drives 1 m forwards and 1 m back.
func shunt(t *testing.T) (*scenario.Scenario, obca.Trajectory) {
	s := example(t, "reverse-parking")
	s.Start = scenario.State{"x": 0, "y": 8}
	return s, obca.Trajectory{
		T:      []float64{0, 1, 3, 4},
		States: [][]float64{{0, 8, 0, 0, 0}, {0.5, 8, 0, 1, 0}, {0.5, 8, 0, -1, 0}, {0, 8, 0, 0, 0}},
		Inputs: [][]float64{{1, 0}, {-1, 0}, {1, 0}},
	}
}

func draw(t *testing.T, format string, s *scenario.Scenario, r *obca.Result) *bytes.Buffer {
	t.Helper()
	var b bytes.Buffer
	if err := render.Result(&b, format, s, r); err != nil {
		t.Fatal(err)
	}
	return &b
}

// mustSay checks that an SVG is well formed, has only harmless elements and finite numbers, and shows the texts.
func mustSay(t *testing.T, svg *bytes.Buffer, texts ...string) {
	t.Helper()
	if s := svg.String(); strings.Contains(s, "NaN") || strings.Contains(s, "Inf") {
		t.Error("the SVG has a number that is not finite")
	}
	var shown strings.Builder
	for d := xml.NewDecoder(svg); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !strings.Contains(" svg title rect path text ", " "+token.Name.Local+" ") {
				t.Errorf("the SVG has a <%s>", token.Name.Local)
			}
		case xml.CharData:
			shown.Write(token)
		}
	}
	for _, text := range texts {
		if !strings.Contains(shown.String(), text) {
			t.Errorf("the picture does not say %q", text)
		}
	}
}

func TestEveryExampleIsDrawn(t *testing.T) {
	says := map[string][]string{
		"reverse-parking":   {"far kerb", "reverse", "Speed", "Steering", "Clearance"},
		"trailer-dock":      {"Hitch angle"},
		"quadcopter-window": {"hanging wall", "From above", "From the side", "Velocity", "Attitude", "roll, pitch limit"},
		"busy-street":       {"moving obstacle", "goal region"},
	}
	for _, name := range scenario.ExampleNames() {
		s := example(t, name)
		r, err := obca.Plan(t.Context(), s, obca.Options{Effort: "fast", Explain: true})
		if err != nil {
			t.Fatal(err)
		}
		svg := draw(t, "svg", s, r)
		if !bytes.Equal(svg.Bytes(), draw(t, "svg", s, r).Bytes()) {
			t.Errorf("%s: two pictures of one result differ", name)
		}
		mustSay(t, svg, append(says[name], s.Name, "start", "goal", "guess")...)
		mustSay(t, draw(t, "svg", s, &obca.Result{Status: obca.Failed, Message: "no way through"}), "failed", "no way through", "start", "goal")
	}
}

func TestWhatIsNoPlanIsMarked(t *testing.T) {
	s, run := shunt(t)
	contacts := []obca.Contact{{Obstacle: "far kerb", Time: 2, Clearance: -0.25, Point: []float64{3, 9}}}
	mustSay(t, draw(t, "svg", s, &obca.Result{Status: obca.Failed, Unverified: &run, Contacts: contacts}), "UNVERIFIED", "−0.250 m at 2.0 s", "4.00 s · 2.00 m · 1 gear change")
	mustSay(t, draw(t, "svg", s, &obca.Result{Status: obca.Failed, Braking: &run}), "BRAKING")
}

func TestNamesStayPlainText(t *testing.T) {
	s, run := shunt(t)
	s.Name, s.Obstacles[0].Name = "</title><script>x()</script>\x00\xff", `<a b="c">&amp;`
	r := &obca.Result{Status: obca.Tight, Message: "]]><!--\x1b[31m", Trajectory: run}
	mustSay(t, draw(t, "svg", s, r), "</title><script>x()</script>", `<a b="c">&amp;`, "]]><!-- [31m")
}

func count(img image.Image, r, g, b uint32) int {
	n, size := 0, img.Bounds().Size()
	for i := range size.X * size.Y {
		if pr, pg, pb, _ := img.At(i%size.X, i/size.X).RGBA(); pr>>8 == r && pg>>8 == g && pb>>8 == b {
			n++
		}
	}
	return n
}

func TestPNGShowsTheMap(t *testing.T) {
	s, run := shunt(t)
	grid := &scenario.Grid{Width: 40, Height: 40, Resolution: 0.5, Origin: [3]float64{-8, -3, 0.1}, Blocked: make([]bool, 1600)}
	s.Obstacles, s.Map = nil, &scenario.Map{Grid: grid}
	var cellPixels [2]int
	for i := range cellPixels {
		img, err := png.Decode(draw(t, "png", s, &obca.Result{Status: obca.OK, Trajectory: run}))
		if err != nil {
			t.Fatal(err)
		}
		cellPixels[i], grid.Blocked[14*40+24] = count(img, 0x6c, 0x77, 0x8a), true
	}
	if added := cellPixels[1] - cellPixels[0]; added < 400 {
		t.Errorf("a blocked cell adds %d pixels of its colour", added)
	}
}

func TestGIFRunsInRealTime(t *testing.T) {
	s, run := shunt(t)
	run = obca.Trajectory{T: run.T[:2], States: run.States[:2], Inputs: run.Inputs[:1]}
	g, err := gif.DecodeAll(draw(t, "gif", s, &obca.Result{Status: obca.OK, Trajectory: run}))
	if err != nil {
		t.Fatal(err)
	}
	if hundredths := (len(g.Image) - 1) * g.Delay[0]; math.Abs(float64(hundredths)-100) > 6 {
		t.Errorf("1 s takes %d hundredths", hundredths)
	}
	if g, err = gif.DecodeAll(draw(t, "gif", s, &obca.Result{Status: obca.Failed})); err != nil || len(g.Image) != 1 {
		t.Errorf("a failed plan: %v", err)
	}
}

func TestCheckedMotions(t *testing.T) {
	s, run := shunt(t)
	poses := obca.PoseTrack{T: []float64{5, 6, 7}, Names: []string{"x", "y", "yaw"}, Rows: [][]float64{{0, 8, 0}, {3, 8, 0}, {6, 8, 1}}}
	report, err := obca.CheckPoses(t.Context(), s, poses)
	var b bytes.Buffer
	if err := errors.Join(err, render.Poses(&b, "svg", s, poses, report)); err != nil {
		t.Fatal(err)
	}
	mustSay(t, &b, "failed", "Speed (estimated)", "Steering (estimated)", "contact")

	run.Inputs[1][1] = 1e300
	report, err = obca.Check(t.Context(), s, run)
	if err := errors.Join(err, render.Trajectory(&b, "svg", s, run, report)); err != nil {
		t.Fatal(err)
	}
	mustSay(t, &b, "failed", "Speed")
}

func TestCustomVehicleAndNoMotionAtAll(t *testing.T) {
	puck := &vehicle.Model{
		Name: "puck", Dim: 2, States: []vehicle.Variable{{Name: "x"}, {Name: "y"}}, Inputs: []vehicle.Variable{{Name: "vx", Min: -1, Max: 1}},
		Dynamics: func(_, u []expr.Expr) []expr.Expr { return []expr.Expr{u[0], expr.Const(0)} },
		Poses: func(x []expr.Expr) []vehicle.Pose {
			return []vehicle.Pose{vehicle.PlanarPose(x[0], x[1], expr.Const(0))}
		},
	}
	s := &scenario.Scenario{Vehicle: scenario.Vehicle{Custom: puck, Shape: scenario.Point{0, 0}}, Start: scenario.State{"x": 0, "y": 0}, Goal: scenario.State{"x": 0, "y": 0}}
	run := obca.Trajectory{T: []float64{0, 2}, States: [][]float64{{0, 0}, {2, 0}}, Inputs: [][]float64{{1}}}
	mustSay(t, draw(t, "svg", s, &obca.Result{Status: obca.OK, Trajectory: run}), "puck · 2.00 s · 2.00 m", "vx")
	run = obca.Trajectory{T: run.T[:1], States: run.States[:1]}
	mustSay(t, draw(t, "svg", s, &obca.Result{Status: obca.OK, Trajectory: run}), "0.00 s")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestErrors(t *testing.T) {
	s, run := shunt(t)
	run.States[1] = nil
	for says, err := range map[string]error{
		"svg, png or gif": render.Result(io.Discard, "pdf", s, &obca.Result{}),
		"no result":       render.Result(io.Discard, "svg", s, nil),
		"scenario":        render.Result(io.Discard, "svg", nil, &obca.Result{}),
		"row 2":           render.Result(io.Discard, "svg", s, &obca.Result{Trajectory: run}),
		"no space":        render.Result(fullDisk{}, "svg", s, &obca.Result{}),
		"space left":      render.Result(fullDisk{}, "gif", s, &obca.Result{}),
	} {
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("the error %v does not say %q", err, says)
		}
	}
}

func TestAFleetIsDrawnWithItsNamesAndItsContacts(t *testing.T) {
	s := example(t, "warehouse-fleet")
	s.Fleet = []scenario.Member{s.Fleet[0], {Name: "oncoming", Start: s.Fleet[0].Goal, Goal: s.Fleet[0].Start}}
	var alone []obca.Trajectory
	var poses []obca.PoseTrack
	for i := range s.Fleet {
		r, err := obca.Plan(t.Context(), s.Alone(i), obca.Options{})
		if err != nil {
			t.Fatal(err)
		}
		alone, poses = append(alone, r.Trajectory), append(poses, obca.PoseTrack{T: r.T, Names: r.StateNames, Rows: r.States})
	}
	report, err := obca.CheckFleet(t.Context(), s, alone)
	var svg, fromPoses, animation bytes.Buffer
	if err := errors.Join(err, render.Fleet(&svg, "svg", s, alone, report), render.FleetPoses(&fromPoses, "svg", s, poses, report), render.Fleet(&animation, "gif", s, alone, report)); err != nil {
		t.Fatal(err)
	}
	for _, picture := range []*bytes.Buffer{&svg, &fromPoses} {
		mustSay(t, picture, "2 vehicles", "picker 1", "oncoming", "colliding", "contact", "Speed", "Clearance")
	}
	if frames, err := gif.DecodeAll(&animation); err != nil || len(frames.Image) < 100 {
		t.Errorf("the animation is short, or %v", err)
	}
	if render.Trajectory(io.Discard, "svg", s, alone[0], report) == nil {
		t.Error("one trajectory was drawn for two vehicles")
	}
}
