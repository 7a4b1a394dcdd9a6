package canvas

import (
	"image"
	"image/draw"
	"math"
	"slices"

	"golang.org/x/image/vector"
)

// bandHeight is the number of pixel rows filled at a time. It bounds the rasteriser's memory,
// and keeps a long diagonal line from costing as much as its whole bounding box.
const bandHeight = 32

// Image draws the picture with so many pixels for each unit.
func (p *Picture) Image(scale float64) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, int(math.Ceil(p.Width*scale)), int(math.Ceil(p.Height*scale))))
	draw.Draw(img, img.Rect, image.White, image.Point{}, draw.Src)
	p.drawOver(img, scale)
	return img
}

func (p *Picture) drawOver(img *image.RGBA, scale float64) {
	r := raster{img: img, scale: scale}
	for _, it := range p.items {
		if l := it.label; l != nil {
			rings := l.rings()
			r.stroke(rings, true, Style{Stroke: l.font.Halo, Width: haloWidth})
			r.fill(rings, l.font.Color)
			continue
		}
		r.fill(it.paths, it.style.Fill)
		r.stroke(it.paths, it.closed, it.style)
	}
}

type raster struct {
	img   *image.RGBA
	scale float64
	mask  vector.Rasterizer
	alpha image.Alpha
}

func (r *raster) fill(rings [][]Point, c Color) {
	if c.A == 0 {
		return
	}
	bands := make([][][]Point, r.img.Rect.Dy()/bandHeight+1)
	for _, ring := range rings {
		box := Around(ring)
		for i := max(int(box.Min.Y*r.scale/bandHeight), 0); i < len(bands) && float64(i) <= box.Max.Y*r.scale/bandHeight; i++ {
			if part := Box(0, float64(i)*bandHeight/r.scale, float64(r.img.Rect.Dx())/r.scale, bandHeight/r.scale).Cut(ring); len(part) > 2 {
				bands[i] = append(bands[i], part)
			}
		}
	}
	for i, parts := range bands {
		if len(parts) > 0 {
			r.fillBand(parts, i*bandHeight, c)
		}
	}
}

func (r *raster) fillBand(rings [][]Point, top int, c Color) {
	box := Around(slices.Concat(rings...))
	area := image.Rect(int(box.Min.X*r.scale), top, int(box.Max.X*r.scale)+1, top+bandHeight).Intersect(r.img.Rect)
	if area.Empty() {
		return
	}
	// Up to this width the rasteriser works in fixed point, whose rounding streaks along the many edges of a stroke.
	const fixedPointWidth = 512
	r.mask.Reset(max(area.Dx(), fixedPointWidth)+1, area.Dy())
	pixel := func(p Point) (x, y float32) {
		return float32(p.X*r.scale - float64(area.Min.X)), float32(p.Y*r.scale - float64(top))
	}
	for _, ring := range rings {
		r.mask.MoveTo(pixel(ring[0]))
		for _, p := range ring[1:] {
			r.mask.LineTo(pixel(p))
		}
		r.mask.ClosePath()
	}
	size := r.mask.Size()
	r.alpha = image.Alpha{Pix: slices.Grow(r.alpha.Pix[:0], size.X*size.Y)[:size.X*size.Y], Stride: size.X, Rect: r.mask.Bounds()}
	r.mask.DrawOp = draw.Src
	r.mask.Draw(&r.alpha, r.alpha.Rect, image.Opaque, image.Point{})
	draw.DrawMask(r.img, area, image.NewUniform(c), image.Point{}, &r.alpha, image.Point{}, draw.Over)
}

func (r *raster) stroke(paths [][]Point, closed bool, s Style) {
	if s.Stroke.A == 0 {
		return
	}
	var rings [][]Point
	for _, path := range paths {
		if closed {
			path = append(slices.Clip(path), path[0])
		}
		for _, dash := range dashes(path, s.Dash) {
			rings = append(rings, thicken(dash, s.Width/2))
		}
	}
	r.fill(rings, s.Stroke)
}

func dashes(line []Point, length float64) [][]Point {
	if length == 0 {
		return [][]Point{line}
	}
	all, drawing, left := [][]Point{{line[0]}}, true, length
	for i, b := range line[1:] {
		a := line[i]
		size := math.Hypot(b.X-a.X, b.Y-a.Y)
		for ; left < size; left, drawing = left+length, !drawing {
			if !drawing {
				all = append(all, nil)
			}
			all[len(all)-1] = append(all[len(all)-1], between(a, b, left/size))
		}
		if left -= size; drawing {
			all[len(all)-1] = append(all[len(all)-1], b)
		}
	}
	return all
}

// thicken returns one ring round a line: out along one side and back along the other, with an arc on the outside
// of each turn. On the inside it loops through the vertex, so that it winds the same way round every point near the line.
func thicken(line []Point, radius float64) []Point {
	const arcStep = 0.5 // rad
	line = slices.Compact(slices.Clone(line))
	if len(line) == 1 {
		return Circle(line[0], radius)
	}
	back := slices.Clone(line[1 : len(line)-1])
	slices.Reverse(back)
	loop, ring := append(line, back...), make([]Point, 0, 4*len(line)+16)
	for i, p := range loop {
		before, after := loop[(i+len(loop)-1)%len(loop)], loop[(i+1)%len(loop)]
		in := math.Atan2(p.Y-before.Y, p.X-before.X)
		turn := math.Remainder(math.Atan2(after.Y-p.Y, after.X-p.X)-in, 2*math.Pi)
		if before == after {
			turn = math.Pi
		}
		side := func(share float64) Point {
			sin, cos := math.Sincos(in + share*turn)
			return Point{p.X + radius*sin, p.Y - radius*cos}
		}
		switch steps := math.Ceil(turn / arcStep); {
		case math.Abs(turn) < arcStep/2:
			ring = append(ring, side(0.5))
		case turn < 0:
			ring = append(ring, side(0), p, side(1))
		default:
			for k := 0.0; k <= steps; k++ {
				ring = append(ring, side(k/steps))
			}
		}
	}
	return ring
}
