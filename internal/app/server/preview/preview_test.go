package preview

import (
	"math"
	"slices"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

// farAway lies far from the origin, so that a point left in the local frame shows.
const farAway = `
vehicle: {model: diffdrive, shape: {circle: {radius: 0.2}}, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
start: {x: 5000, y: 7000}
goal: {x: 5002, y: 7000}
obstacles:
  - point: [5001, 7001]
  - union: [{circle: {radius: 1}}, {halfspaces: {a: [[1, 0], [-1, 0], [0, 2], [0, -1]], b: [5001, -5000, 14020, -7009]}}]
  - {hull: [[0, 0], [1, 0], [0, 1], [0.1, 0.1]], motion: [{t: 0, x: 5000, y: 7020}, {t: 1, x: 5001, y: 7020}]}
`

func compile(t *testing.T, source string) *Scene {
	s, err := scenario.Parse([]byte(source), "")
	if err != nil {
		t.Fatal(err)
	}
	scene, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func (p Point) vec() geom.Vec { return geom.Vec{X: p[0], Y: p[1], Z: p[2]} }

func TestFramesFollowThePlanWithItsClearance(t *testing.T) {
	scene := compile(t, farAway)
	r, err := obca.Plan(t.Context(), scene.scenario, obca.Options{})
	if err != nil {
		t.Fatal(err)
	}
	motions, err := scene.Motions(r)
	frames := motions[0].Frames
	if err != nil || len(frames) < leastFrames || frames[len(frames)-1].T != r.Duration {
		t.Fatalf("got %d frames and %v", len(frames), err)
	}
	post := Point{5001, 7001}
	for _, f := range frames {
		want := math.Hypot(f.Poses[0][0]-post[0], f.Poses[0][1]-post[1]) - 0.2
		if gap := f.Nearest; gap.To != post || math.Abs(gap.Clearance-want) > 1e-4 || math.Abs(gap.From.vec().Sub(post.vec()).Norm()-want) > 1e-4 {
			t.Fatalf("at %.2f s: got %+v, want %.5f from the post", f.T, gap, want)
		}
	}
	if motions, err := scene.Motions(&obca.Result{Status: obca.Failed}); err != nil || len(motions[0].Frames) > 0 {
		t.Errorf("a failed plan has %d frames and the error %v", len(frames), err)
	}
}

func TestOutlinesAreInTheShapesOwnFrame(t *testing.T) {
	meshes, err := compile(t, farAway).Meshes()
	if err != nil || len(meshes) != 2 {
		t.Fatalf("got %v and %v", meshes, err)
	}
	for i, want := range [][]Point{{{5000, 7009}, {5001, 7009}, {5001, 7010}, {5000, 7010}}, {{0, 0}, {1, 0}, {0, 1}}} {
		outline := meshes[i][0]
		if len(outline) != len(want) || slices.ContainsFunc(want, func(p Point) bool { return !slices.Contains(outline, p) }) {
			t.Errorf("got the outline %v, want %v", outline, want)
		}
	}
}

// The volume comes out right only if the faces close up and all look outwards.
func TestACylindersFacesEncloseItsVolume(t *testing.T) {
	source, _ := scenario.ExampleText("curved-shapes")
	meshes, err := compile(t, string(source)).Meshes()
	if err != nil || len(meshes) != 1 {
		t.Fatalf("got %d meshes and %v", len(meshes), err)
	}
	volume := 0.0
	for _, face := range meshes[0] {
		for i := 2; i < len(face); i++ {
			volume += face[0].vec().Dot(face[i-1].vec().Cross(face[i].vec())) / 6
		}
	}
	if want := math.Pi * 4.5; math.Abs(volume-want) > 0.02*want {
		t.Errorf("got the volume %.3f, want %.3f", volume, want)
	}
}
