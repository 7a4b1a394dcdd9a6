package pointcloud

import (
	"bytes"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
)

// samples were written by pypcd4 and plyfile: a lattice with one NaN, in fields of mixed order and type.
func samples(t testing.TB) map[string][]byte {
	all := map[string][]byte{}
	for _, name := range []string{"ascii.pcd", "binary.pcd", "binary_compressed.pcd", "ascii.ply", "little.ply", "big.ply"} {
		all["testdata/"+name] = sample(t, name)
	}
	return all
}

func TestEveryEncodingGivesTheSamePoints(t *testing.T) {
	var want []geom.Vec
	for i := range 40 {
		if i != 7 {
			want = append(want, geom.Vec{X: float64(i%8)/4 - 1, Y: float64(i/8) * 1.5, Z: 0.5})
		}
	}
	all := samples(t)
	all["from Windows"] = append([]byte("\ufeff"), bytes.ReplaceAll(all["testdata/ascii.pcd"], []byte("\n"), []byte("\r\n"))...)
	all["from an old Mac"] = bytes.ReplaceAll(all["testdata/ascii.pcd"], []byte("\n"), []byte("\r"))
	all["padded"] = slices.Concat(all["testdata/binary_compressed.pcd"], make([]byte, 999))
	all["encoded"] = Encode(want)
	for name, data := range all {
		c, err := Parse(data, Room{40, 100})
		if err != nil || !slices.Equal(c.Points, want) || (len(c.Faces) > 0) != strings.HasSuffix(name, "ply") {
			t.Errorf("%s: %+v, %v", name, c, err)
		}
	}
}

func TestNoPartOfAFileIsTakenForTheWhole(t *testing.T) {
	for name, data := range samples(t) {
		for size := range len(data) - 16 { // the last number of a text may be cut unseen
			if c, err := Parse(data[:size], Room{40, 100}); err == nil {
				t.Fatalf("%s, cut to %d bytes, gives %d points", name, size, len(c.Points))
			}
		}
	}
}

func TestDoublesAreEncodedWhole(t *testing.T) {
	want := []geom.Vec{{X: 500000.123456789, Y: 5400000.1, Z: -0.1}}
	if c, err := Parse(Encode(want), Room{1, 100}); err != nil || !slices.Equal(c.Points, want) {
		t.Errorf("%+v, %v", c, err)
	}
}

const (
	xyz = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\n"
	ply = "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
)

func TestUnusualFiles(t *testing.T) {
	for source, want := range map[string]geom.Vec{
		"COLUMNS X Y Z\nWIDTH 1\nHEIGHT 2\nDATA ascii\n-nan(ind) 0 0\n\n1\t2 3":                                                {X: 1, Y: 2, Z: 3},
		"FIELDS h x y z\nCOUNT 2 1 1 1\nPOINTS 1\nDATA ascii\n9 9 1 2 3\n":                                                     {X: 1, Y: 2, Z: 3},
		"FIELDS x _ y\nSIZE 2 1 1\nTYPE I U U\nCOUNT 1 3 1\nPOINTS 1\nDATA binary\n\xfe\xffabc\xff":                            {X: -2, Y: 255},
		"FIELDS x _ y\nSIZE 1 1 1\nTYPE U U U\nPOINTS 1\nDATA binary_compressed\n\x03\x00\x00\x00\x02\x00\x00\x00\x01\x04\x05": {X: 4, Y: 5},
		ply + "property list uchar int views\nelement camera 1\nproperty float x\nend_header\n1 2 3 2 7 7\n9\n":                {X: 1, Y: 2, Z: 3},
	} {
		if c, err := Parse([]byte(source), Room{2, 100}); err != nil || !slices.Equal(c.Points, []geom.Vec{want}) {
			t.Errorf("%q: %+v, %v", source, c, err)
		}
	}
}

func TestFaultsAreNamedBeforeAnythingIsAllocated(t *testing.T) {
	for source, want := range map[string]string{
		"":                                     "neither a cloud",
		"one two\n":                            "neither a cloud",
		xyz + "POINTS 9000000\nDATA binary\n":  "promises 9000000 points",
		xyz + "POINTS 9000000\nDATA ascii\n1 ": "promises 9000000 points",
		xyz + "POINTS 9000000\nDATA binary_compressed\n\x01\x00\x00\x00\x00\xf3\x6f\x06x":  "cannot hold",
		xyz + "POINTS 1\nDATA binary_compressed\n\x02\x00\x00\x00\x0c\x00\x00\x00\x20\x05": "damaged",
		xyz + "WIDTH 2000000000\nHEIGHT 2000000000\nDATA binary\n":                         "promises",
		xyz + "WIDTH 2\nPOINTS 1\nDATA ascii\n1 2 3":                                       "line 5: POINTS is 1",
		xyz + "POINTS -1\nDATA ascii\n":                                                    "line 4: expected a count",
		xyz + "POINTS 1\nDATA ascii\n1 2 3\n4 5 6\n":                                       "more than its header says",
		xyz + "POINTS 1\nDATA ascii\n1,5 2 3\n":                                            "line 6: expected a finite number",
		xyz + "POINTS 1\nDATA ascii\n1 2 3 4\n":                                            "line 6: the line has more numbers",
		"FIELDS r g b\nPOINTS 0\nDATA ascii\n":                                             "no field x",
		strings.Replace(ply, "vertex 1", "vertex 9000000", 1) + "end_header\n1 2 3\n":      "promises 9000000 points",
		ply + "element edge 2000000000\nproperty int a\nend_header\n1 2 3\n":               "promises 2000000000 entries",
		ply + "property quad w\nend_header\n":                                              "line 7: expected a type",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Parse([]byte(source), Room{10_000_000, 100})
		if runtime.ReadMemStats(&after); err == nil || !strings.Contains(err.Error(), want) || after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%q: %v, after allocating %d bytes", source, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
	for name, data := range samples(t) {
		if _, err := Parse(data, Room{39, 100}); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := Parse(data, Room{1000, 100}); err == nil {
			if again, err := Parse(Encode(c.Points), Room{1000, 100}); err != nil || !slices.Equal(again.Points, c.Points) {
				t.Errorf("the points do not survive being written: %v", err)
			}
		}
	})
}
