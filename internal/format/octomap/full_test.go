package octomap

import (
	"os"
	"strings"
	"testing"
)

// fullWall was written by OctoMap's convert_octree, from wall.bt.
func fullWall(t testing.TB) string {
	data, err := os.ReadFile("testdata/wall.ot")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAFileWithProbabilitiesHasTheSameCells(t *testing.T) {
	header, nodes, _ := strings.Cut(fullWall(t), "\ndata\n")
	coloured := strings.Replace(header, "id OcTree", "id ColorOcTree", 1) + "\ndata\n"
	for i := 0; i < len(nodes); i += 5 {
		coloured += nodes[i:i+4] + "rgb" + nodes[i+4:i+5]
	}
	for _, source := range []string{fullWall(t), coloured} {
		got, err := Read([]byte(source))
		if _, body, _ := strings.Cut(got, "id "); err != nil || !strings.HasSuffix(wall(t), body) {
			t.Errorf("%q, %v", got, err)
		}
	}
	for size := range len(fullWall(t)) {
		if _, err := Read([]byte(fullWall(t)[:size])); err == nil {
			t.Fatalf("its first %d bytes are taken for the whole", size)
		}
	}
	if _, err := Read([]byte(strings.Replace(fullWall(t), "id OcTree", "id CountingOcTree", 1))); err == nil || !strings.Contains(err.Error(), "CountingOcTree") {
		t.Error(err)
	}
}

func FuzzBinary(f *testing.F) {
	f.Add(fullWall(f))
	f.Add("# Octomap OcTree file\nid OcTree\nsize 1\nres 1\ndata\n\x00\x00\x80\x3f\x00")
	f.Fuzz(func(t *testing.T, data string) {
		if converted, err := Binary(data); err == nil && converted != data {
			if _, err := Parse(converted); err != nil {
				t.Errorf("it is converted to a faulty file: %v", err)
			}
		}
	})
}
