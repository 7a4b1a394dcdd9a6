package render

import (
	"github.com/obca/obca"
	"github.com/obca/obca/internal/draw/canvas"
	"github.com/obca/obca/internal/draw/chart"
)

var (
	blue   = canvas.Color{R: 0x00, G: 0x6c, B: 0xb5, A: 255} // forwards
	orange = canvas.Color{R: 0xe0, G: 0x74, B: 0x00, A: 255} // in reverse
	green  = canvas.Color{R: 0x00, G: 0x87, B: 0x5f, A: 255} // the goal
	teal   = canvas.Color{R: 0x00, G: 0x7f, B: 0x8c, A: 255} // via points
	purple = canvas.Color{R: 0x84, G: 0x4b, B: 0xb5, A: 255} // moving obstacles
	red    = canvas.Color{R: 0xcc, G: 0x1f, B: 0x2f, A: 255} // contacts and failures
	slate  = canvas.Color{R: 0x74, G: 0x80, B: 0x93, A: 255} // still obstacles
)

func line(c canvas.Color, width float64) canvas.Style { return canvas.Style{Stroke: c, Width: width} }

func dashed(c canvas.Color, width float64) canvas.Style {
	return canvas.Style{Stroke: c, Width: width, Dash: 3 + width}
}

// tinted is an outline around a wash of its colour.
func tinted(c canvas.Color, opacity, width float64) canvas.Style {
	return canvas.Style{Fill: canvas.Fade(c, opacity), Stroke: c, Width: width}
}

func solidStyle() canvas.Style {
	return canvas.Style{Fill: canvas.Mix(slate, chart.White, 0.68), Stroke: slate, Width: 1}
}

func startStyle() canvas.Style     { return tinted(chart.Ink, 0.1, 1.6) }
func goalStyle() canvas.Style      { return tinted(green, 0.16, 1.6) }
func otherGoalStyle() canvas.Style { return dashed(canvas.Fade(green, 0.7), 1) }
func viaStyle() canvas.Style       { return canvas.Style{Fill: chart.White, Stroke: teal, Width: 2} }
func movingStyle() canvas.Style    { return tinted(purple, 0.35, 1.2) }
func boundsStyle() canvas.Style    { return dashed(canvas.Fade(chart.Muted, 0.6), 0.8) }
func guessStyle() canvas.Style     { return dashed(chart.Muted, 1.3) }

func memberStartStyle(c canvas.Color) canvas.Style { return dashed(c, 1) }
func memberGoalStyle(c canvas.Color) canvas.Style  { return tinted(c, 0.2, 1.4) }

func regionStyle() canvas.Style {
	return canvas.Style{Fill: canvas.Fade(green, 0.12), Stroke: green, Width: 1, Dash: 3}
}

// note is the font of a label on top of the scene. A red one must not be missed.
func note(c canvas.Color) canvas.Font {
	if c == red {
		return canvas.Font{Size: 11.5, Color: c, Align: canvas.Centre, Bold: true, Halo: chart.White}
	}
	return canvas.Font{Size: 11.5, Color: c, Align: canvas.Centre, Halo: canvas.Fade(chart.White, 0.55)}
}

func statusColor(s obca.Status) canvas.Color {
	switch s {
	case obca.OK:
		return green
	case obca.Tight:
		return orange
	}
	return red
}
