package cover

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/geom"
)

type grid struct {
	width, height int
	cells         []bool
}

func paint(width, height int, blocked func(x, y float64) bool) grid {
	g := grid{width, height, make([]bool, width*height)}
	for i := range g.cells {
		g.cells[i] = blocked(float64(i%width), float64(i/width))
	}
	return g
}

func (g grid) blockedWithin(x, y, cells int) bool {
	for row := max(y-cells, 0); row <= min(y+cells, g.height-1); row++ {
		if slices.Contains(g.cells[row*g.width:][max(x-cells, 0):min(x+cells+1, g.width)], true) {
			return true
		}
	}
	return false
}

func (g grid) cover(t *testing.T, loose bool) *Cover {
	t.Helper()
	cells, err := NewCells(g.width, g.height, g.cells)
	if err != nil {
		t.Fatal(err)
	}
	c, err := cells.Cover(t.Context(), loose)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// scribble has slanted ragged walls, discs and speckle.
func scribble(r *rand.Rand) grid {
	sin, cos := math.Sincos(r.Float64() * math.Pi)
	cx, cy := 60*r.Float64(), 30*r.Float64()
	return paint([]int{63, 64, 65, 130}[r.IntN(4)], 30, func(x, y float64) bool {
		return math.Abs(math.Mod(x*cos+y*sin+200, 23)) < 2+r.Float64() || math.Hypot(x-cx, y-cy) < 7 || r.IntN(60) == 0
	})
}

// entered marks, for each cell, which of four points at a depth inside its corners lie in a polygon.
func (g grid) entered(polygons []Polygon, depth float64) []uint8 {
	marks := make([]uint8, len(g.cells))
	for _, polygon := range polygons {
		c, box := polygon.Corners, boxAround(polygon.Corners)
		for y := int(box.Lo.Y); y < min(int(box.Hi.Y)+1, g.height); y++ {
			for x := int(box.Lo.X); x < min(int(box.Hi.X)+1, g.width); x++ {
				for k, offset := range Corners(image.Rect(-1, -1, 1, 1)) {
					p, inside := geom.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Add(offset.Scale(0.4999-depth)), true
					for i := range c {
						inside = inside && turn(c[i], c[(i+1)%len(c)], p) >= 0
					}
					if inside {
						marks[y*g.width+x] |= 1 << k
					}
				}
			}
		}
	}
	return marks
}

func (g grid) mustCover(t *testing.T, polygons []Polygon, within int, avoided []image.Point) {
	t.Helper()
	deep := g.entered(polygons, float64(within)*nick)
	for i, mark := range g.entered(polygons, 0) {
		x, y := i%g.width, i/g.width
		if g.cells[i] && mark != 0b1111 {
			t.Fatalf("the blocked cell (%d, %d) is not covered", x, y)
		}
		if deep[i] != 0 && !g.blockedWithin(x, y, within) || mark != 0 && slices.Contains(avoided, image.Pt(x, y)) {
			t.Fatalf("a polygon enters the free cell (%d, %d)", x, y)
		}
	}
}

func TestRectanglesAreTheBlockedCells(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		g := scribble(r)
		got := make([]bool, len(g.cells))
		for _, rect := range g.cover(t, true).Rectangles {
			for i := range rect.Dx() * rect.Dy() {
				at := (rect.Min.Y+i/rect.Dx())*g.width + rect.Min.X + i%rect.Dx()
				got[at] = !got[at]
			}
		}
		if !slices.Equal(got, g.cells) {
			t.Fatal("the rectangles do not tile the blocked cells")
		}
	}
}

func TestPolygonsCoverAndStayClose(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 60 {
		g := scribble(r)
		g.mustCover(t, g.cover(t, false).Polygons, 0, nil)
		c := g.cover(t, true)
		g.mustCover(t, c.Polygons, 1, nil)

		avoided := c.Fringe(image.Rect(10, -5, 30, 20))
		drop, polygons := c.Avoiding(avoided)
		for i, p := range c.Polygons {
			if !slices.Contains(drop, i) {
				polygons = append(polygons, p)
			}
		}
		g.mustCover(t, polygons, 1, avoided)
	}
}

func TestRaggedWallsBecomeFewParts(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, angle := range []float64{0, 0.02, 0.4, math.Pi / 4, 1.3, math.Pi / 2} {
		sin, cos := math.Sincos(angle)
		c := paint(400, 400, func(x, y float64) bool {
			along, across := (x-200)*cos+(y-200)*sin, (y-200)*cos-(x-200)*sin
			return math.Abs(along) < 180 && math.Abs(across-0.3) < 2+0.4*r.Float64()
		}).cover(t, true)
		corners := 0
		for _, p := range c.Polygons {
			corners += len(p.Corners)
		}
		if len(c.Polygons) > 3 || corners > 20 {
			t.Errorf("a wall at %.2f rad of %d rectangles becomes %d parts with %d corners", angle, len(c.Rectangles), len(c.Polygons), corners)
		}
	}
}

func TestNoiseIsRefused(t *testing.T) {
	g := paint(1000, 1000, func(x, y float64) bool { return int(x+y)%2 == 0 })
	if _, err := NewCells(g.width, g.height, g.cells); err == nil || !strings.Contains(err.Error(), "speckle") {
		t.Errorf("a chessboard gives the error %v", err)
	}
}
