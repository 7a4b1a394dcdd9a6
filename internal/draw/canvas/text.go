package canvas

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Align is the share of a text's width that lies before its place.
type Align float64

// The alignments.
const (
	Left   Align = 0
	Centre Align = 0.5
	Right  Align = 1
)

// Font is how a text is set. A text's place is level with the middle of its capitals.
type Font struct {
	Size    float64
	Color   Color
	Bold    bool
	Align   Align
	Upwards bool  // it reads from the bottom to the top
	Halo    Color // an outline that keeps it legible over a drawing
}

const (
	baselineDrop = 0.36 // from the middle of the capitals, in ems
	haloWidth    = 3
	// Glyphs are measured and outlined at this size, in pixels, and then scaled.
	em = 1024
)

type label struct {
	at   Point
	text string
	font Font
}

// Text adds one line of plain text. Characters that do not print become spaces.
func (p *Picture) Text(at Point, text string, f Font) {
	if text != "" && !notFinite(at) {
		p.items = append(p.items, item{label: &label{at, plain(text), f}})
	}
}

func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}

var (
	regular = sync.OnceValue(func() *sfnt.Font { return parse(goregular.TTF) })
	bold    = sync.OnceValue(func() *sfnt.Font { return parse(gobold.TTF) })
)

func parse(embedded []byte) *sfnt.Font {
	f, err := sfnt.Parse(embedded)
	if err != nil {
		panic("canvas: an embedded font is damaged: " + err.Error())
	}
	return f
}

func (f Font) face() *sfnt.Font {
	if f.Bold {
		return bold()
	}
	return regular()
}

// glyph returns a character's glyph and its width. One that the font lacks gets glyph 0, an empty box.
func (f Font) glyph(b *sfnt.Buffer, r rune) (sfnt.GlyphIndex, float64) {
	index, _ := f.face().GlyphIndex(b, r)
	advance, _ := f.face().GlyphAdvance(b, index, fixed.I(em), font.HintingNone)
	return index, f.scale(advance)
}

func (f Font) scale(v fixed.Int26_6) float64 { return float64(v) / 64 / em * f.Size }

// Width measures a text. The fonts that an SVG viewer uses instead have nearly the same widths.
func (f Font) Width(text string) float64 {
	var b sfnt.Buffer
	width := 0.0
	for _, r := range plain(text) {
		_, advance := f.glyph(&b, r)
		width += advance
	}
	return width
}

// Fit shortens a text to a width, with an ellipsis.
func (f Font) Fit(text string, width float64) string {
	if head, rest := f.split(text, width); rest == "" {
		return head
	}
	head, _ := f.split(text, width-f.Width("…"))
	return head + "…"
}

// Wrap breaks a text at spaces into at most so many lines of a width.
func (f Font) Wrap(text string, width float64, most int) []string {
	var lines []string
	for text = plain(text); text != ""; {
		line, rest := f.split(text, width)
		if len(lines) == most-1 || line == "" {
			return append(lines, f.Fit(text, width))
		}
		if space := strings.LastIndexByte(line, ' '); rest != "" && space > 0 {
			line, rest = text[:space], text[space+1:]
		}
		lines, text = append(lines, line), rest
	}
	return lines
}

// split returns the longest start of the text that fits the width, and the rest.
func (f Font) split(text string, width float64) (head, rest string) {
	var b sfnt.Buffer
	for i, r := range text {
		_, advance := f.glyph(&b, r)
		if width -= advance; width < 0 {
			return text[:i], text[i:]
		}
	}
	return text, ""
}

// rings returns the outlines of the label's glyphs.
func (l *label) rings() [][]Point {
	const curveSteps = 4
	f, b := l.font, new(sfnt.Buffer)
	pen := -float64(f.Align) * f.Width(l.text)
	place := func(p fixed.Point26_6) Point {
		x, y := pen+f.scale(p.X), baselineDrop*f.Size+f.scale(p.Y)
		if f.Upwards {
			x, y = y, -x
		}
		return Point{l.at.X + x, l.at.Y + y}
	}
	var rings [][]Point
	for _, r := range l.text {
		index, advance := f.glyph(b, r)
		segments, _ := f.face().LoadGlyph(b, index, fixed.I(em), nil)
		for _, s := range segments {
			if s.Op == sfnt.SegmentOpMoveTo {
				rings = append(rings, nil)
			}
			ring := &rings[len(rings)-1]
			if s.Op != sfnt.SegmentOpQuadTo { // TrueType has no cubic curves
				*ring = append(*ring, place(s.Args[0]))
				continue
			}
			from, control, to := (*ring)[len(*ring)-1], place(s.Args[0]), place(s.Args[1])
			for i := 1.0; i <= curveSteps; i++ {
				*ring = append(*ring, between(between(from, control, i/curveSteps), between(control, to, i/curveSteps), i/curveSteps))
			}
		}
		pen += advance
	}
	return rings
}
