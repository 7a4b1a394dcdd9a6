package pointcloud

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
)

var roomy = Room{Points: 1000, Faces: 1000}

// sample was written by trimesh (box), plyfile (ell) or laspy.
func sample(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func areaOf(points []geom.Vec, faces [][3]int) (area float64) {
	for _, f := range faces {
		area += points[f[1]].Sub(points[f[0]]).Cross(points[f[2]].Sub(points[f[0]])).Norm() / 2
	}
	return area
}

func TestMeshesHaveTheirArea(t *testing.T) {
	const box, triangle = 2 * (1234*3.25 + 1234*3 + 3.25*3), "v 0 0 0\nv 2 0 0\nv 0 1 0\n"
	const square = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
	solidHeader := append([]byte("solid but binary"), sample(t, "box.stl")[16:]...)
	for source, want := range map[string]float64{
		string(sample(t, "box.obj")): box, string(sample(t, "box.stl")): box, string(sample(t, "box-ascii.stl")): box,
		string(sample(t, "box.ply")): box, string(sample(t, "ell.ply")): 6, string(solidHeader): box,
		strings.Repeat(string(sample(t, "box-ascii.stl"))+"\n", 2):                                                                  2 * box,
		"SOLID a\rFACET NORMAL 0 0 1 OUTER LOOP\rVERTEX 0 0 0\rVERTEX 1,5 0 0\rVERTEX 0 2 0\rENDLOOP ENDFACET\rENDSOLID":            1.5,
		"mtllib a b\\\n" + triangle + "vn 0 0 1\nf 1//1 2/1/1 \\\n -1 # a comment":                                                  1,
		"g first\nf 1 2 3\n" + strings.ReplaceAll(triangle, "\n", " 1 0 0\r\n"):                                                     1,
		square + "element tristrips 1\nproperty list int int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n5 0 1 2 3 -1":  1,
		square + "element face 2\nproperty list uchar int vertex_index\nend_header\nnan 0 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 1 2 3": 0.5,
	} {
		c, err := Parse([]byte(source), roomy)
		if err != nil || math.Abs(areaOf(c.Points, c.Faces)-want) > 1e-9 || (c.Warning != "") != strings.Contains(source, "nan") {
			t.Errorf("%.60q: %+v, %v", source, c, err)
		}
	}
}

func TestConcaveFacesAreCutExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 500 {
		// A star about the origin, of which some have a hole that is bridged to their first corner.
		n, turn := 5+r.IntN(30), geom.RPY(7*r.Float64(), 7*r.Float64(), 7*r.Float64())
		var points []geom.Vec
		var face []int
		add := func(radius, angle float64) {
			face, points = append(face, len(points)), append(points, geom.Vec{X: radius * math.Cos(angle), Y: radius * math.Sin(angle)})
		}
		for i := range n {
			add(1+3*r.Float64(), 2*math.Pi*float64(i)/float64(n))
			if r.IntN(10) == 0 {
				face = append(face, i)
			}
		}
		if trial%2 == 0 {
			face = append(face, 0)
			for i := range 4 {
				add(0.5, -math.Pi/2*float64(i))
			}
			face = append(face, n)
		}
		want := 0.0
		for i, corner := range face {
			want += points[corner].Cross(points[face[(i+1)%len(face)]]).Z / 2
		}
		for i := range points {
			points[i] = turn.MulVec(points[i])
		}
		if trial%3 == 0 {
			slices.Reverse(face)
		}
		if triangles, err := new(Triangulator).Append(nil, points, face); err != nil || math.Abs(areaOf(points, triangles)-want) > 1e-9 {
			t.Fatalf("trial %d has an area of %g, not %g: %v", trial, areaOf(points, triangles), want, err)
		}
	}
}

func TestAFaceThatCrossesItselfIsCovered(t *testing.T) {
	c, err := Parse([]byte("v 0 0 0\nv 2 2 0\nv 2 0 0\nv 0 2 0\nf 1 2 3 4"), roomy)
	if err != nil || areaOf(c.Points, c.Faces) < 2 {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestLASFilesHaveTheirPoints(t *testing.T) {
	for _, name := range []string{"v1.2.las", "v1.4.las"} {
		c, err := Parse(sample(t, name), roomy)
		if err != nil || len(c.Points) != 12 || c.Warning != "" {
			t.Fatalf("%s: %+v, %v", name, c, err)
		}
		for i, p := range c.Points {
			if want := (geom.Vec{X: float64(i%4)/4 - 1, Y: float64(i/4) * 1.5, Z: 0.5 + 1000.25*float64(i%2)}); p.Sub(want).Norm() > 1e-9 {
				t.Errorf("%s has %v in place of %v", name, p, want)
			}
		}
	}
}

func TestALASFileInFeetSaysSo(t *testing.T) {
	const wkt = `PROJCS["a",UNIT["US survey foot",0.3048006]]`
	data, record := sample(t, "v1.2.las"), make([]byte, 54)
	binary.LittleEndian.PutUint32(record[18:], 2112|uint32(len(wkt))<<16)
	binary.LittleEndian.PutUint32(data[lasPointsStart:], uint32(lasWaveforms+len(record)+len(wkt)))
	if c, err := Parse(slices.Concat(data[:lasWaveforms], record, []byte(wkt), data[lasWaveforms:]), roomy); err != nil || !strings.Contains(c.Warning, "in feet") {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestTablesOfPoints(t *testing.T) {
	want := []geom.Vec{{X: 1.5, Y: -2, Z: 3}, {X: 4, Y: 5, Z: 6}}
	for _, source := range []string{
		"1.5 -2 3\n4  5 6 ", "1.5,-2,3,255\r4,5,6,0\r", "2\n1.5 -2 3 9\n4 5 6 9\n", "nan nan nan\n1.5 -2 3\n4 5 6", "# a scan\n1.5 -2 3\n\n4 5 6\n# the end",
		"Scan of the hall\n\nid;Z;Y;X\n1;3;-2;1,5\n2;6;5;4\n", "//X,Y,Z,R\n1.5,-2,3,0\n4,5,6,0", "# x y z\n1.5,-2,3\n4,5,6", "# z y x\n3 -2 1.5\n6 5 4",
		",x,y,z\n0,1.5,-2,3\n1,4,5,6", "x [mm],y_mm,Z (cm)\n1500,-2000,300\n4000,5000,600", "x,y,z\nmm,[m],-\n1500,-2,3\n4000,5,6",
		"\"Points:0\",\"Points:1\",\"Points:2\"\n1.5,-2,3\n4,5,6", "Northing,Easting,Elevation\n-2,1.5,3\n5,4,6", "x,y,z,height\n1.5,-2,3,0\n4,5,6,0",
		"name,note,kind,x,y,z\na,\"b, c\",d,1.5,-2,3\ne,,f,4,5,6",
	} {
		if c, err := Parse([]byte(source), roomy); err != nil || !slices.Equal(c.Points, want) || c.Warning != "" {
			t.Errorf("%q: %+v, %v", source, c, err)
		}
	}
}

func TestWhatIsPassedOverIsSaid(t *testing.T) {
	for source, want := range map[string]string{
		"1 2\n3 4": "no z", "id,x,y,z\n1,2,3,4\nTotal,2,3,4": "1 rows are totals", "x,y,z\n1,2,3\n4,,6": "1 rows leave a coordinate empty", "v 0 0 0\nv 1 0 0\nl 1 2": "1 lines",
	} {
		if c, err := Parse([]byte(source), roomy); err != nil || !strings.Contains(c.Warning, want) {
			t.Errorf("%q: %+v, %v", source, c, err)
		}
	}
}

func TestFaultsOfMeshesAndTablesAreNamed(t *testing.T) {
	const triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
	stl, ascii, las := string(sample(t, "box.stl")), string(sample(t, "box-ascii.stl")), string(sample(t, "v1.2.las"))
	zigzag := new(strings.Builder)
	for i := range 30000 {
		fmt.Fprintln(zigzag, "v", i, 1+i%2, 0)
	}
	zigzag.WriteString("v 0 0 0\nf")
	for i := range 30001 {
		fmt.Fprint(zigzag, " ", i+1)
	}
	for source, want := range map[string]string{
		stl[:len(stl)-1]: "promises 12 triangles", stl + stl[84:134]: "more than its header says", ascii[:len(ascii)/2]: "",
		ascii[:strings.LastIndex(ascii, "endsolid")]: "cut short", las[:len(las)-1]: "promises 12 points", las + las[300:400]: "more than its header says",
		las[:104] + "\x83" + las[105:]: "LAZ", "glTF\x02": "export it as STL", "# Octomap OcTree file": "as map",
		triangle + "f 1 2 4": "face 1 has the corner 4", triangle + "f 0 1 2": "line 4: expected the number of a vertex", triangle + "f 1 2": "line 4: a face needs 3",
		triangle + "surf 0 1 0 1": "free-form", "v 1 2": "line 1: a vertex needs", zigzag.String(): "export the mesh as triangles",
		"1 2 3\n4 5\n": "line 2: the row has 2 values", "x,y,z\n1,5,2,5,3,5": "line 2: the row has 6 values", "1 2 3\n4 five 6": "line 2: column 2 (y)",
		"lat,lon,alt\n48.1,11.5,520": "line 1: expected columns named x", "x,y,x\n1,2,3": "two columns", "1 5 5 0\n2 6 5 0\n3 7 5 0": "the points' numbers",
	} {
		if _, err := Parse([]byte(source), Room{1e5, 1e5}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: want %q, got %v", source, want, err)
		}
	}
	for _, name := range []string{"box.obj", "box.stl", "box-ascii.stl", "box.ply"} {
		for _, room := range []Room{{7, 12}, {8, 11}} {
			if _, err := Parse(sample(t, name), room); err == nil || !strings.Contains(err.Error(), "limit") {
				t.Errorf("%s with room for %v: %v", name, room, err)
			}
		}
	}
}

func TestAHeaderWithCRLineEndsLeavesTheDataAlone(t *testing.T) {
	want := []geom.Vec{{X: float64(math.Float32frombits(0x3f80000a))}} // its first byte is a LF
	for _, data := range [][]byte{Encode(want), EncodeMesh(want, nil)} {
		header := len(data) - 12
		for _, end := range []string{"\r", "\r\n", "\r\r\n"} {
			if c, err := Parse(append(bytes.ReplaceAll(data[:header], []byte("\n"), []byte(end)), data[header:]...), roomy); err != nil || !slices.Equal(c.Points, want) {
				t.Errorf("%.3s with %q: %+v, %v", data, end, c, err)
			}
		}
	}
}

// fuzz checks that whatever is read is within the limits, and survives being written.
func fuzz(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Parse(data, roomy)
		if err != nil || len(c.Points) == 0 {
			return
		}
		again, err := Parse(EncodeMesh(c.Points, c.Faces), roomy)
		if err != nil || !slices.Equal(again.Points, c.Points) || len(c.Faces) > 0 && !reflect.DeepEqual(again.Faces, c.Faces) {
			t.Errorf("it does not survive being written: %v", err)
		}
	})
}

func FuzzSTL(f *testing.F) { fuzz(f, sample(f, "box.stl"), sample(f, "box-ascii.stl")) }
func FuzzOBJ(f *testing.F) {
	fuzz(f, sample(f, "box.obj"), []byte("v 0 0 0\nv 2 0 0\nv 1 1 0\nv 1 3 0\nf 1/1 2 \\\n3 -1 1"))
}
func FuzzPLYFaces(f *testing.F) { fuzz(f, sample(f, "box.ply"), sample(f, "ell.ply")) }
func FuzzLAS(f *testing.F)      { fuzz(f, sample(f, "v1.2.las"), sample(f, "v1.4.las")) }
func FuzzTable(f *testing.F) {
	fuzz(f, []byte("1 2 3\n4 5 6"), []byte("title\n# X [mm];y;z\nm;m;m\n1,5;2;3\n;;"))
}
