package canvas

import (
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
)

// pngScale is the number of pixels for each unit in a PNG. Memory grows with its square.
const pngScale = 1.5

// Point is a place on a picture.
type Point struct{ X, Y float64 }

// Color is not premultiplied. The zero Color draws nothing.
type Color = color.NRGBA

// RGB returns the opaque colour 0xRRGGBB.
func RGB(hex uint32) Color {
	return Color{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Fade scales a colour's opacity.
func Fade(c Color, opacity float64) Color {
	c.A = uint8(math.Round(float64(c.A) * opacity))
	return c
}

// Mix returns the colour at the given share of the way from a to b.
func Mix(a, b Color, share float64) Color {
	mix := func(from, to uint8) uint8 {
		return uint8(math.Round(float64(from) + share*(float64(to)-float64(from))))
	}
	return Color{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: mix(a.A, b.A)}
}

// Style is how a shape is painted. Lines have round ends and joins.
type Style struct {
	Fill, Stroke Color
	Width        float64
	Dash         float64 // the length of dashes and of gaps; 0 is solid
}

// Picture is a list of things to draw, in order, on white.
type Picture struct {
	Width, Height float64
	Title         string // for screen readers

	clip  Rect
	items []item
}

// item is a text, or else paths.
type item struct {
	paths  [][]Point
	closed bool
	style  Style
	label  *label
}

// New returns an empty picture.
func New(width, height float64) *Picture {
	p := &Picture{Width: math.Ceil(width), Height: math.Ceil(height)}
	p.clip = Box(0, 0, p.Width, p.Height)
	return p
}

// Clipped cuts the shapes and lines that draw adds, but not its texts, to a rectangle.
func (p *Picture) Clipped(to Rect, draw func()) {
	outer := p.clip
	p.clip = to
	draw()
	p.clip = outer
}

// Shape adds closed rings as one shape. A ring that winds against the one around it is a hole.
// Rings with a point that is not finite are left out.
func (p *Picture) Shape(s Style, rings ...[]Point) {
	var inside, edges [][]Point
	cut := false
	for _, ring := range rings {
		if len(ring) == 0 || slices.ContainsFunc(ring, notFinite) {
			continue
		}
		if cut = cut || !p.clip.Holds(Around(ring)); s.Stroke.A > 0 {
			edges = append(edges, p.clip.cutLine(append(slices.Clip(ring), ring[0]))...)
		}
		if ring = p.clip.Cut(ring); len(ring) > 0 {
			inside = append(inside, ring)
		}
	}
	if !cut {
		p.add(item{paths: inside, closed: true, style: s})
		return
	}
	// The cut itself gets no outline.
	p.add(item{paths: inside, closed: true, style: Style{Fill: s.Fill}})
	s.Fill = Color{}
	p.add(item{paths: edges, style: s})
}

// Line adds an open line. It has a gap around each point that is not finite.
func (p *Picture) Line(s Style, points ...Point) {
	s.Fill = Color{}
	p.add(item{paths: p.clip.cutLine(points), style: s})
}

func (p *Picture) add(it item) {
	if len(it.paths) > 0 && (it.style.Fill.A > 0 || it.style.Stroke.A > 0) {
		p.items = append(p.items, it)
	}
}

func notFinite(p Point) bool { return (p.X+p.Y)*0 != 0 }

// Circle returns a ring that looks round at its size.
func Circle(centre Point, radius float64) []Point {
	ring := make([]Point, 8+4*int(math.Sqrt(min(max(radius, 0), 1e4))*2))
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(ring)))
		ring[i] = Point{centre.X + radius*cos, centre.Y + radius*sin}
	}
	return ring
}

// Write encodes the picture as "svg" or "png".
func (p *Picture) Write(w io.Writer, format string) error {
	switch format {
	case "svg":
		return p.writeSVG(w)
	case "png":
		return png.Encode(w, p.Image(pngScale))
	}
	return fmt.Errorf("a picture cannot be written as %q", format)
}
