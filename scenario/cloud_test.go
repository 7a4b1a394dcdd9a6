package scenario_test

import (
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

const (
	rover = "vehicle: {model: diffdrive, shape: {circle: {radius: 0.2}}, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}\n" +
		"start: {x: 0, y: 0}\ngoal: {x: 1, y: 0}\n"
	samplePLY     = "../internal/format/pointcloud/testdata/little.ply"
	sampleOctoMap = "../internal/format/octomap/testdata/wall.bt"
)

// flyer is a scenario in space that still lacks obstacles and a map.
func flyer() string {
	s, _ := scenario.Example("quadcopter-window")
	s.Obstacles = nil
	source, _ := s.YAML()
	return string(source)
}

func TestSensorFilesAreReadAndWrittenInline(t *testing.T) {
	source := flyer() + fmt.Sprintf("obstacles: [{cloud: {file: %s, radius: 0.1, z: [0, 1]}}]\nmap: {file: %s, unknown: free}", samplePLY, sampleOctoMap)
	s, err := scenario.ParseWithMaps([]byte(source), "a.yaml", "")
	if err != nil {
		t.Fatal(err)
	}
	cloud, tree := s.Obstacles[0].Shape.(scenario.Cloud), s.Map.OctoMap
	if len(cloud.Points) != 39 || !slices.Equal(s.Files(), []string{sampleOctoMap, samplePLY}) || len(cloud.Faces) == 0 {
		t.Errorf("%d points from %q, with %q", len(cloud.Points), s.Files(), s.Warnings())
	}
	cloud.Faces = nil
	for _, extra := range []int{0, 30000} { // as a list, and as data
		for i := range extra {
			cloud.Points = append(cloud.Points, geom.Vec{X: float64(i) / 7})
		}
		cloud.File, s.Obstacles[0].Shape = "", cloud
		written, _ := s.YAML()
		again, err := scenario.Parse(written, "b.yaml")
		if err != nil || !reflect.DeepEqual(again.Obstacles[0].Shape, cloud) || again.Map.OctoMap != tree || !again.Map.UnknownFree {
			t.Errorf("with %d more points it is read back otherwise: %v", extra, err)
		}
	}
}

func TestParseReadsNoSensorFile(t *testing.T) {
	absolute, _ := filepath.Abs(samplePLY)
	for _, tail := range []string{"obstacles: [{cloud: {file: " + absolute + "}}]", "map: {file: " + sampleOctoMap + "}"} {
		if _, err := scenario.Parse([]byte(flyer()+tail), "a.yaml"); err == nil || !strings.Contains(err.Error(), "cannot be read from a file here") {
			t.Errorf("%s: %v", tail, err)
		}
	}
}

func TestBeamsWithoutAReturnArePassedOver(t *testing.T) {
	s, err := scenario.Parse([]byte(rover+"obstacles: [{cloud: {points: [[1, 2], [.nan, 1], [-.inf, Infinity], [null, 0], [3, 4, 5]]}}]"), "a.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if written, _ := s.MarshalJSON(); !strings.Contains(strings.Join(strings.Fields(string(written)), ""), `"points":[[1,2,0],[3,4,5]]`) {
		t.Errorf("it is written as %s", written)
	}
}

func TestAGridOfNumbers(t *testing.T) {
	for cells, want := range map[string]string{
		"width: 3, occupancy: [0, 49, 50, 100, -1, 0]}":                           "..###.",
		"width: 3, occupancy: [0, 49, 99, 100, -1, 0], threshold: 100}":           "...##.",
		"occupancy: [[0, 49, 50], [100, -1, 0]]}, unknown: free":                  "..##..",
		"width: 3, height: 2, costs: [0, 253, 254, 255, 1, 0]}":                   "..##..",
		"width: 3, costs: AP3+/wEA}, unknown: free":                               "..#...",
		"costs: {dtype: uint8, shape: [2, 3], base64: AP3+/wEA}, threshold: 253}": ".###..",
	} {
		s, err := scenario.Parse([]byte(rover+"map: {grid: {resolution: 1, "+cells+"}"), "a.yaml")
		if err != nil {
			t.Fatal(cells, err)
		}
		if g := s.Map.Grid; g.Width != 3 || !slices.EqualFunc(g.Blocked, []byte(want), func(b bool, c byte) bool { return b == (c == '#') }) {
			t.Errorf("%s: %+v", cells, g)
		}
	}
}

func TestFaultsInSensorData(t *testing.T) {
	tree, _ := os.ReadFile(sampleOctoMap)
	for source, want := range map[string]string{
		rover + "obstacles: [{cloud: {radius: 1}}]":                                       "a.yaml:4: obstacles[0].cloud: give one of",
		rover + "obstacles: [{cloud: {points: [[1, 2]], z: [0, 1]}}]":                     "picks points by their height",
		rover + "obstacles: [{cloud: {points: [], z: [1, 0]}}]":                           "cloud.z: low is above high",
		rover + "obstacles: [{cloud: {points: [[1e13, 0]]}}]":                             "cloud.points[0]: expected a finite",
		rover + "obstacles: [{cloud: {data: aGk}}]":                                       "cloud.data: this is neither",
		rover + "obstacles: [{cloud: {file: none.pcd}}]":                                  "cloud.file: none.pcd",
		rover + "obstacles: [{union: [{cloud: {points: []}}]}]":                           "an obstacle of its own",
		flyer() + "obstacles: [{cloud: {points: [[1, 2]]}}]":                              "expected 3 numbers",
		rover + "map: {file: " + sampleOctoMap + "}":                                      "for a vehicle in space",
		rover + "map: {file: " + samplePLY + "}":                                          "list it as cloud",
		flyer() + "map: {octomap: " + base64.StdEncoding.EncodeToString(tree[:200]) + "}": "cut short",
		rover + "map: {grid: {resolution: 1, width: 2, costs: [0, 0, 0]}}":                "has 4 cells, not 3",
		rover + "map: {grid: {resolution: 1, width: 1, occupancy: [254]}}":                "from -1 to 100",
		rover + "map: {grid: {resolution: 1, occupancy: [0]}}":                            `"width" is missing`,
		rover + "map: {grid: {resolution: 1, costs: [[0, 0], [0]]}}":                      "but the first has 2",
	} {
		if _, err := scenario.ParseWithMaps([]byte(source), "a.yaml", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
