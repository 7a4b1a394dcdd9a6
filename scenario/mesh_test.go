package scenario_test

import (
	"encoding/base64"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/scenario"
)

const (
	samples  = "../internal/format/pointcloud/testdata/"
	triangle = "vertices: [[0, 0, 0], [1, 0, 0], [0, 0, 1]]"
)

func TestFacesAreReadAndWrittenInline(t *testing.T) {
	source := rover + "obstacles: [{mesh: {file: box.stl, z: [0, 1]}}, {cloud: {file: ell.ply, radius: 0.1}}]"
	s, err := scenario.ParseWithMaps([]byte(source), "a.yaml", samples)
	if err != nil {
		t.Fatal(err)
	}
	mesh, cloud := s.Obstacles[0].Shape.(scenario.Mesh), s.Obstacles[1].Shape.(scenario.Cloud)
	if len(mesh.Faces) != 12 || len(cloud.Faces) != 4 || len(s.Files()) != 2 || s.Warnings() != nil {
		t.Fatalf("%+v and %+v from %q, with %q", mesh, cloud, s.Files(), s.Warnings())
	}
	for _, extra := range []int{0, 2000} { // as lists, and as data
		for i := range extra {
			mesh.Faces, mesh.Vertices = append(mesh.Faces, [3]int{0, 1, len(mesh.Vertices)}), append(mesh.Vertices, geom.Vec{X: float64(i) / 7})
		}
		mesh.File, cloud.File = "", ""
		s.Obstacles[0].Shape, s.Obstacles[1].Shape = mesh, cloud
		written, _ := s.Clone().YAML()
		if again, err := scenario.Parse(written, "b.yaml"); err != nil || !reflect.DeepEqual(again.Obstacles, s.Obstacles) {
			t.Errorf("with %d more faces it is read back otherwise: %v", extra, err)
		}
	}
	s.Clone().Obstacles[0].Shape.(scenario.Mesh).Faces[0][0]++
	written, _ := s.YAML()
	if mesh.Faces[0] != [3]int{0, 1, 2} {
		t.Errorf("a clone shares its faces:\n%s", written)
	}
}

func TestFaultsInAMesh(t *testing.T) {
	for obstacle, want := range map[string]string{
		"mesh: {z: [0, 1]}":                                     "a.yaml:4: obstacles[0].mesh: give one of",
		"mesh: {file: " + samples + "box.stl}":                  "mesh.file: a mesh cannot be read from a file here",
		"mesh: {" + triangle + "}":                              `"faces" is missing`,
		"mesh: {" + triangle + ", faces: [[1, 2, 3]]}":          "mesh.faces[0]: there is no vertex 3",
		"mesh: {" + triangle + ", faces: [[1, 2]]}":             "a face needs 3 corners",
		"mesh: {" + triangle + ", faces: [], z: [1, 0]}":        "mesh.z: low is above high",
		"mesh: {vertices: [[.nan, 0, 0]], faces: []}":           "mesh.vertices[0]: expected a finite",
		"mesh: {data: MSAyIDM=}":                                "it has 1 points but no faces",
		"union: [{mesh: {" + triangle + ", faces: [[0,1,2]]}}]": "a mesh is an obstacle of its own",
	} {
		if _, err := scenario.Parse([]byte(rover+"obstacles: [{"+obstacle+"}]"), "a.yaml"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestWarningsOfBulkData(t *testing.T) {
	const face = ", faces: [[0, 1, 2]]"
	flat := base64.StdEncoding.EncodeToString([]byte("1 2\n3 4"))
	for tail, want := range map[string]string{
		"obstacles: [{mesh: {" + triangle + face + ", z: [0.4, 0.6]}}]":                        "",
		"obstacles: [{mesh: {" + triangle + face + ", z: [2, 3]}}]":                            "no face is within z",
		"obstacles: [{mesh: {vertices: [[0, 0], [9000, 0], [0, 1]]" + face + "}}]":             "9 km across",
		"obstacles: [{cloud: {data: " + flat + "}}]":                                           "cloud: the points have no z",
		"map: {grid: {resolution: 1, occupancy: [[0, 1], [-1, 0]]}}":                           "set threshold to 1",
		"map: {grid: {resolution: 1, costs: [[0, 1], [255, 0]]}}":                              "set threshold to 1",
		"map: {grid: {resolution: 1, occupancy: {dtype: uint8, shape: [1, 2], base64: AAE=}}}": "set threshold to 1",
		"map: {grid: {resolution: 1, occupancy: {dtype: bool, shape: [1, 2], base64: AAE=}}}":  "",
		"map: {grid: {resolution: 1, occupancy: [[0, 1]], threshold: 1}}":                      "",
		"map: {grid: {resolution: 1, occupancy: [[0, 1, 100]]}}":                               "",
		"map: {grid: {resolution: 1, occupancy: [[0, 0]]}}":                                    "",
	} {
		fleet := strings.Replace(strings.Replace(rover, "start:", "fleet: [{name: a, start:", 1), "\ngoal: {x: 1, y: 0}", ", goal: {x: 1, y: 0}}]", 1)
		for _, head := range []string{rover, fleet} {
			s, err := scenario.Parse([]byte(head+tail), "a.yaml")
			if err != nil {
				t.Fatal(tail, err)
			}
			if got := s.Clone().Warnings(); len(got) != min(len(want), 1) || !strings.Contains(fmt.Sprint(got), want) {
				t.Errorf("%s: %q", tail, got)
			}
		}
	}
}

func TestAnotherFileAsTheScenarioIsNamed(t *testing.T) {
	read := func(name string) string {
		data, _ := os.ReadFile(samples + name)
		return string(data)
	}
	for source, want := range map[string]string{
		read("box.stl"): "an STL mesh, not a scenario", read("box.obj"): "as mesh: {file", read("ascii.pcd"): "as cloud: {file", read("v1.4.las"): "a LAS point cloud",
		read("big.ply"): "a PLY file", "1 2 3\n4 5 6": "as cloud: {file", `<robot name="a" xmlns:xacro="x"/>`: "a URDF",
	} {
		for _, name := range []string{"", "a.yaml"} {
			if _, err := scenario.Parse([]byte(source), name); (name == "" || source[0] != '1') && (err == nil || !strings.Contains(err.Error(), want)) {
				t.Errorf("want %q, got %v", want, err)
			}
		}
	}
}
