package octomap

import (
	"os"
	"strings"
	"testing"
)

// wall was written by OctoMap's graph2tree, from a scan of 8 × 4 cells that lie 1 m ahead.
func wall(t testing.TB) string {
	data, err := os.ReadFile("testdata/wall.bt")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAFileFromOctoMapHasItsCells(t *testing.T) {
	tree, err := Parse(wall(t))
	if err != nil || tree.Resolution != 0.1 {
		t.Fatal(tree.Resolution, err)
	}
	states, occupied := map[Cube]State{}, 0
	for c := range tree.Leaves(Unknown, Free, Occupied) {
		if states[Cube{Corner: c.Corner, Level: c.Level}] = c.State; c.State == Occupied {
			if occupied++; c.Level != 0 || c.Corner[0] != 10 || c.Corner[1] < -3 || c.Corner[1] > 4 || c.Corner[2] < 0 || c.Corner[2] > 3 {
				t.Errorf("%+v is not in the wall", c)
			}
		}
	}
	if occupied != 32 || states[Cube{}] != Free {
		t.Errorf("%d cells are occupied, and the sensor's is %d", occupied, states[Cube{}])
	}
	again := Encode(0.1, func(c Cube) State {
		if state, isLeaf := states[Cube{Corner: c.Corner, Level: c.Level}]; isLeaf {
			return state
		}
		return Mixed
	})
	if _, body, _ := strings.Cut(again, "id "); !strings.HasSuffix(wall(t), body) {
		t.Errorf("it is written again as %q", again)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	const first = "# Octomap OcTree binary file\n"
	data := wall(t)
	for source, want := range map[string]string{
		"ply":                     "not an OctoMap",
		"# Octomap OcTree file\n": "convert_octree",
		data[:len(data)-1]:        "cut short",
		strings.Replace(data, "size 149", "size 2000000000", 1):           "but the tree has 149",
		first + "size 1\nres 0\ndata\n":                                   "line 3: expected a cell size",
		first + "size 1\ndata\n":                                          "both size and res",
		first + "size 18\nres 1\ndata\n" + strings.Repeat("\x03\x00", 17): "damaged",
	} {
		if _, err := Parse(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", source, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(wall(f))
	f.Add("# Octomap OcTree binary file\nsize 0\nres 1\ndata\n")
	f.Fuzz(func(t *testing.T, data string) {
		tree, err := Parse(data)
		if err != nil {
			return
		}
		cells := int64(0)
		for c := range tree.Leaves(Unknown, Free, Occupied) {
			cells += 1 << (3 * c.Level)
		}
		if cells != 1<<(3*Levels) {
			t.Errorf("the leaves hold %d cells", cells)
		}
	})
}
