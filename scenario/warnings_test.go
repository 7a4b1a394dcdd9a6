package scenario_test

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/scenario"
)

func TestABodyThatMissesAnAxleGetsAWarning(t *testing.T) {
	for _, c := range []struct {
		shape scenario.Shape
		warns bool
	}{
		{scenario.Box{Size: []float64{4.7, 2}}, true},
		{scenario.Polygon{{-2.3, -1}, {2.3, -1}, {2.3, 1}, {-2.3, 1}}, true},
		{scenario.Ellipsoid{Radii: []float64{2.4, 1}}, true},
		{scenario.Halfspaces{A: [][]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}, B: []float64{2.3, 2.3, 1, 1}}, true},
		{scenario.Box{Min: []float64{0.5, -1}, Max: []float64{4, 1}}, true},
		{scenario.Box{Size: []float64{4.7, 2}, Center: []float64{1.35, 0}}, false},
		{scenario.Union{scenario.Ball{Radius: 1}, scenario.Ball{Radius: 1, Center: []float64{2.7, 0}}}, false},
		{scenario.Point{0, 0}, false},
	} {
		s, _ := scenario.Example("reverse-parking")
		s.Vehicle.Shape = c.shape
		if got := s.Warnings(); strings.Contains(strings.Join(got, ""), "axle") != c.warns {
			t.Errorf("%+v: the warnings are %q", c.shape, got)
		}
	}
}

func TestARateInDegreesGetsAWarning(t *testing.T) {
	for _, c := range []struct {
		example, key string
		limit        float64
		warns        bool
	}{
		{"reverse-parking", "steer_rate", 30, true}, {"reverse-parking", "steer_rate", 3.2, false}, {"reverse-parking", "speed", 30, false},
		{"quadcopter-window", "body_rate", 180, true}, {"quadcopter-window", "body_rate", 15, false},
	} {
		s, _ := scenario.Example(c.example)
		s.Vehicle.Limits[c.key] = scenario.Range{Min: -c.limit, Max: c.limit}
		if got := s.Warnings(); strings.Contains(strings.Join(got, ""), c.key+": the rate") != c.warns {
			t.Errorf("%+v: the warnings are %q", c, got)
		}
	}
}

func TestACarThatSteersLikeAForkliftGetsAWarning(t *testing.T) {
	for limit, warns := range map[float64]bool{0.75: false, 1.5: true} {
		s, _ := scenario.Example("reverse-parking")
		s.Vehicle.Limits["steer"] = scenario.Range{Min: -limit, Max: limit}
		if got := s.Warnings(); strings.Contains(strings.Join(got, ""), "model: tricycle") != warns {
			t.Errorf("at %v the warnings are %q", limit, got)
		}
	}
}

func TestAColourThatMapServersDisagreeOnGetsAWarning(t *testing.T) {
	folder := t.TempDir()
	files := []string{filepath.Join(folder, "room.yaml"), filepath.Join(folder, "room.png")}
	source, _ := scenario.ExampleText("reverse-parking")
	// Yellow has a luma of 226, which is free, and a mean of 170, which is not. Red is blocked either way.
	for colour, warnings := range map[color.NRGBA]int{{255, 255, 0, 255}: 1, {255, 0, 0, 255}: 0} {
		img, encoded := image.NewNRGBA(image.Rect(0, 0, 2, 1)), new(bytes.Buffer)
		img.SetNRGBA(0, 0, color.NRGBA{255, 255, 255, 255})
		img.SetNRGBA(1, 0, colour)
		settings := "{image: room.png, resolution: 1, origin: [0, 0, 0], negate: 0, free_thresh: 0.2, occupied_thresh: 0.65}"
		if err := errors.Join(png.Encode(encoded, img), os.WriteFile(files[1], encoded.Bytes(), 0o600), os.WriteFile(files[0], []byte(settings), 0o600)); err != nil {
			t.Fatal(err)
		}
		s, err := scenario.ParseWithMaps(slices.Concat(source, []byte("map: {file: room.yaml}")), "scene.yaml", folder)
		if err != nil {
			t.Fatal(err)
		}
		if got := s.Warnings(); len(got) != warnings || warnings > 0 && !strings.Contains(got[0], "in 1 coloured cells") || !slices.Equal(s.Files(), files) {
			t.Errorf("%v: the warnings are %q, and the files %q", colour, got, s.Files())
		}
	}
}
