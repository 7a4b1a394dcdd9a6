package render

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/internal/world/zone"
	"github.com/obca/obca/scenario"
)

var (
	amber = canvas.Color{R: 0xb8, G: 0x86, B: 0x00, A: 255} // slow zones
	olive = canvas.Color{R: 0x4f, G: 0x7d, B: 0x2a, A: 255} // zones that rule on the way or the gear
	rose  = canvas.Color{R: 0xb5, G: 0x4b, B: 0x7d, A: 255} // costs
)

// zonesOf has the shape of each zone, labelled with its rules.
func zonesOf(s *scenario.Scenario, w *world.World) ([]solid, error) {
	solids := make([]solid, len(s.Zones))
	for i, z := range s.Zones {
		texts := []string{z.Name}
		if z.MaxSpeed != nil {
			texts = append(texts, fmt.Sprintf("%.3g m/s", *z.MaxSpeed))
		}
		if z.Backtrack > 0 {
			texts = append(texts, fmt.Sprintf("%.3g m back", z.Backtrack))
		}
		if z.NoReverse {
			texts = append(texts, "no reversing")
		}
		if z.Cost > 0 {
			texts = append(texts, fmt.Sprintf("cost %.3g", z.Cost))
		}
		solids[i].name = joinText(texts...)
		if err := solids[i].add(z.Shape, w.Dim, w.Origin); err != nil {
			return nil, err
		}
	}
	return solids, nil
}

func zoneColour(z *zone.Zone) canvas.Color {
	switch {
	case z.LimitsSpeed():
		return amber
	case z.Way != nil || z.NoReverse:
		return olive
	}
	return rose
}

func zoneStyle(c canvas.Color) canvas.Style {
	return canvas.Style{Fill: canvas.Fade(c, 0.13), Stroke: canvas.Fade(c, 0.55), Width: 0.9}
}

// zoneKeys has one for each colour that is used.
func (f *figure) zoneKeys() (keys []chart.Key) {
	for _, key := range []struct {
		name   string
		colour canvas.Color
	}{{"slow zone", amber}, {"one way or gear", olive}, {"cost", rose}} {
		if f.w.Zones.Any(func(z *zone.Zone) bool { return zoneColour(z) == key.colour }) || key.colour == rose && f.w.Costmap != nil {
			keys = append(keys, chart.Key{Name: key.name, Style: zoneStyle(key.colour)})
		}
	}
	return keys
}

// drawZones draws them under all else, and returns their outlines.
func (f *figure) drawZones(p *canvas.Picture, v *view) [][][]canvas.Point {
	if f.w.Costmap != nil {
		f.drawCosts(p, v)
	}
	outlines := make([][][]canvas.Point, len(f.zones))
	for i, z := range f.zones {
		if f.w.Dim == 2 {
			outlines[i] = z.rings(v, geom.Identity())
		}
		for j := 0; f.w.Dim == 3 && j < len(z.convex); j++ {
			if shape := within(z.convex[j], v.extent); shape != nil {
				outlines[i] = append(outlines[i], v.silhouette(shape, geom.Identity()))
			}
		}
		const mostOutlined = 16 // more are the cells of a mask
		style := zoneStyle(zoneColour(&f.w.Zones.Zones[i]))
		if len(outlines[i]) > mostOutlined {
			style.Stroke = canvas.Color{}
		}
		drawRings(p, style, outlines[i])
	}
	if f.w.Zones.Any(func(z *zone.Zone) bool { return z.Way != nil }) {
		f.drawWays(p, v)
	}
	return outlines
}

func (f *figure) labelZones(p *canvas.Picture, v *view, outlines [][][]canvas.Point) {
	for i, rings := range outlines {
		v.labelShape(p, f.zones[i].name, rings, canvas.Mix(zoneColour(&f.w.Zones.Zones[i]), chart.Ink, 0.45))
	}
}

// drawWays puts arrows along rows of the view, wherever those lie in a one-way zone. One that is too thin for that gets one in its middle.
func (f *figure) drawWays(p *canvas.Picture, v *view) {
	const gapPixels, halfPixels = 44, 7
	finder, gap, marked := zone.Finder{Set: f.w.Zones}, gapPixels/v.scale, map[int]bool{}
	arrow := func(i int, at geom.Vec) {
		var along geom.Vec
		f.w.Zones.Zones[i].Way.Each(at, 0, func(direction geom.Vec) { along = along.Add(direction) })
		along, marked[i] = along.Unit().Scale(halfPixels/v.scale), true
		tip, left, style := at.Add(along), geom.Vec{X: -along.Y, Y: along.X}.Scale(0.55), line(canvas.Fade(olive, 0.75), 1.3)
		p.Line(style, v.point(at.Sub(along)), v.point(tip))
		p.Line(style, v.point(at.Add(along.Scale(0.2)).Add(left)), v.point(tip), v.point(at.Add(along.Scale(0.2)).Sub(left)))
	}
	centre, columns, rows := v.extent.Lo.Add(v.extent.Hi).Scale(0.5), int(v.Area.Width()/gapPixels/2)+1, int(v.Area.Height()/gapPixels/2)+1
	for i := range (2*columns + 1) * (2*rows + 1) {
		at := centre.Add(geom.Vec{X: float64(i%(2*columns+1) - columns), Y: float64(i/(2*columns+1) - rows)}.Scale(gap))
		for _, c := range finder.Cross(at, at, 0) {
			if finder.Zones[c.Zone].Way != nil {
				arrow(c.Zone, at)
			}
		}
	}
	for _, part := range finder.Parts {
		if finder.Zones[part.Zone].Way != nil && !marked[part.Zone] {
			arrow(part.Zone, part.Box.Lo.Add(part.Box.Hi).Scale(0.5))
		}
	}
}

// drawCosts shades a costmap in a few levels, in blocks of cells that are some pixels wide.
func (f *figure) drawCosts(p *canvas.Picture, v *view) {
	const levels, blockPixels, deepest = 4, 3, 0.4
	m := f.w.Costmap
	block := int(min(math.Ceil(blockPixels/(v.scale*m.Resolution)), float64(max(m.Width, m.Height))))
	var rings [levels + 1][][]canvas.Point
	for y := 0; y < m.Height; y += block {
		levelAt := func(x int) int { return (int(m.Values[y*m.Width+x])*levels + int(m.Highest) - 1) / int(m.Highest) }
		for first, end := 0, block; first < m.Width; end += block {
			if end < m.Width && levelAt(end) == levelAt(first) {
				continue
			}
			if level := levelAt(first); level > 0 {
				if ring := f.cellsRing(v, image.Rect(first, y, min(end, m.Width), min(y+block, m.Height))); canvas.Around(ring).Meets(v.Area) {
					rings[level] = append(rings[level], ring)
				}
			}
			first = end
		}
	}
	for level := 1; level <= levels; level++ {
		p.Shape(canvas.Style{Fill: canvas.Fade(rose, deepest*float64(level)/levels)}, rings[level]...)
	}
}

// withZoneLimits adds the limit where each vehicle is to the plot of its speed.
func (f *figure) withZoneLimits(plots []chart.Lines) []chart.Lines {
	if !f.w.Zones.Any((*zone.Zone).LimitsSpeed) {
		return plots
	}
	i := slices.IndexFunc(plots, func(l chart.Lines) bool { return l.Title == "Speed" || l.Title == "Speed (estimated)" })
	if i < 0 && f.report.Untimed {
		return plots
	} else if i < 0 {
		i, plots = 0, slices.Insert(plots, 0, f.speedPlot())
	}
	name, finder := "zone's limit", zone.Finder{Set: f.w.Zones}
	for _, a := range f.actors {
		last := chart.Series{}
		for k := 1; a.motion != nil && k <= len(a.motion.samples); k++ {
			var z *zone.Zone
			from, limit := a.motion.samples[k-1], 0.0
			if k < len(a.motion.samples) {
				z = finder.Slowest(from.position(), a.motion.samples[k].position(), 0)
			}
			if z != nil && from.reverse {
				limit = -z.MaxSpeed
			} else if z != nil {
				limit = z.MaxSpeed
			}
			if last.X != nil && limit != last.Y[0] {
				last.X[1] = from.t
				plots[i].Series, last = append(plots[i].Series, last), chart.Series{}
			}
			if last.X == nil && limit != 0 {
				last, name = chart.Series{Name: name, X: []float64{from.t, from.t}, Y: []float64{limit, limit}, Color: amber, Dashed: true}, ""
			}
		}
	}
	return plots
}
