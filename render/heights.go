package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/obca/obca/geom"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

// What fills only some heights is drawn this much nearer to white, since a vehicle may pass over or under it.
const paleness = 0.55

func rangedStyle() canvas.Style {
	return canvas.Style{Fill: canvas.Fade(slate, 0.14), Stroke: slate, Width: 1, Dash: 4}
}

// solidsOf makes a solid of an obstacle's members of each height, labelled with it. One that moves stays whole.
func solidsOf(o scenario.Obstacle, w *world.World) ([]solid, error) {
	motion, pivot := world.LocalMotion(o, w.Origin)
	var solids []solid
	var heights []world.Height
	places := map[world.Height]int{}
	for member, h := range world.Members(o.Shape, world.HeightOf(o)) {
		if _, known := places[h]; !known {
			if motion == nil || solids == nil {
				solids = append(solids, solid{motion: motion, ranged: h != world.EveryHeight})
			}
			places[h], heights = len(solids)-1, append(heights, h)
		}
		if err := solids[places[h]].add(member, w.Dim, pivot); err != nil {
			return nil, err
		}
	}
	if motion != nil {
		solids[0].name = joinText(o.Name, heightsText(heights))
		return solids, nil
	}
	name := o.Name
	for i := range solids {
		solids[i].name, name = joinText(name, heightsText(heights[i:i+1])), ""
	}
	return solids, nil
}

func joinText(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(s string) bool { return s == "" }), ", ")
}

// heightsText is as "0–0.3, 0.3–3.5 m high". It has only the first few, and is empty if none is a range.
func heightsText(heights []world.Height) string {
	const most = 3
	var ranges []string
	for _, h := range heights {
		text := strings.ReplaceAll(fmt.Sprintf("%.4g–%.4g", h.Low, h.High), "-", "−")
		if h == world.EveryHeight || slices.Contains(ranges, text) {
			continue
		}
		if len(ranges) == most {
			ranges = append(ranges, "…")
			break
		}
		ranges = append(ranges, text)
	}
	if ranges == nil {
		return ""
	}
	return joinText(ranges...) + " m high"
}

// vehicleHeights words those of all the bodies.
func (f *figure) vehicleHeights() string {
	var heights []world.Height
	for _, w := range f.worlds {
		for _, body := range w.Bodies {
			heights = append(heights, body.Heights...)
		}
	}
	return heightsText(heights)
}

// drawRanged draws the still obstacles that have a height, and puts the solids' outlines in their places.
func (f *figure) drawRanged(p *canvas.Picture, v *view, outlines [][][]canvas.Point) {
	pale := *f
	pale.sensed, pale.pale = f.sensedRanged, paleness
	pale.drawSensed(p, v)
	for i, o := range f.still {
		if o.ranged {
			outlines[i] = o.rings(v, geom.Identity())
			drawRings(p, rangedStyle(), outlines[i])
		}
	}
}

// sensedColour is c, or paler while what has a height is drawn.
func (f *figure) sensedColour(c canvas.Color) canvas.Color { return canvas.Mix(c, chart.White, f.pale) }

func (s *scenery) hasRanged() bool {
	return s.sensedRanged != nil || slices.ContainsFunc(s.still, func(o solid) bool { return o.ranged })
}
