package canvas

import (
	"bytes"
	"image"
	"image/draw"
	"image/gif"
	"math"
	"slices"
	"strings"
	"testing"
)

var black = RGB(0)

// inked is the area that black covers.
func inked(p *Picture) float64 {
	const scale = 2
	img, sum := p.Image(scale), 0.0
	for i := 0; i < len(img.Pix); i += 4 {
		sum += 1 - float64(img.Pix[i])/255
	}
	return sum / scale / scale
}

func TestRasterAreas(t *testing.T) {
	fill, pen := Style{Fill: black}, Style{Stroke: black, Width: 4}
	hole := Box(30, 30, 20, 20).Ring()
	slices.Reverse(hole)
	for name, c := range map[string]struct {
		draw func(p *Picture)
		want float64
	}{
		"disc":           {func(p *Picture) { p.Shape(fill, Circle(Point{50, 50}, 40)) }, 1600 * math.Pi},
		"hole":           {func(p *Picture) { p.Shape(fill, Box(10.3, 10.3, 60, 60).Ring(), hole) }, 3200},
		"half opaque":    {func(p *Picture) { p.Shape(Style{Fill: Fade(black, 0.5)}, hole) }, 200},
		"huge":           {func(p *Picture) { p.Shape(fill, Box(-1e9, 90, 2e9, 1e9).Ring()) }, 1000},
		"outline":        {func(p *Picture) { p.Shape(pen, Box(10, 10, 60, 60).Ring()) }, 960 - 16 + 4*math.Pi},
		"slanted line":   {func(p *Picture) { p.Line(pen, Point{10, 10}, Point{70, 90}) }, 400 + 4*math.Pi},
		"there and back": {func(p *Picture) { p.Line(pen, Point{10, 10}, Point{90, 10}, Point{20, 10}) }, 320 + 4*math.Pi},
		"gap":            {func(p *Picture) { p.Line(pen, Point{10, 9}, Point{50, 9}, Point{math.NaN(), 9}, Point{90, 9}) }, 160 + 4*math.Pi},
		"dashes": {func(p *Picture) {
			p.Line(Style{Stroke: black, Width: 4, Dash: 20}, Point{10, 9}, Point{35, 9}, Point{80, 9})
		}, 160 + 8*math.Pi},
		"clipped":        {func(p *Picture) { p.Clipped(Box(0, 0, 50, 40), func() { p.Shape(fill, Circle(Point{50, 40}, 30)) }) }, 225 * math.Pi},
		"no cut outline": {func(p *Picture) { p.Shape(pen, Box(-50, 50, 200, 200).Ring()) }, 400},
	} {
		p := New(100, 100)
		c.draw(p)
		if got := inked(p); math.Abs(got-c.want) > 0.015*c.want {
			t.Errorf("%s covers %.1f, want %.1f", name, got, c.want)
		}
	}
}

func TestTextIsAsWideAsMeasured(t *testing.T) {
	f, p := Font{Size: 20, Color: black, Align: Right}, New(200, 40)
	p.Text(Point{190, 20}, "Hitch H", f)
	box := Around(slices.Concat(p.items[0].label.rings()...))
	if left := 190 - f.Width("Hitch H"); math.Abs(box.Min.X-left) > 2.5 || math.Abs(box.Max.X-190) > 2.5 || math.Abs(box.Centre().Y-20) > 1 || inked(p) < 150 {
		t.Errorf("the glyphs fill %v, want from %v to 190", box, left)
	}
}

func TestWrap(t *testing.T) {
	f := Font{Size: 10}
	width := f.Width("one two th")
	if got := f.Wrap("one two\nthree four five six seven", width, 2); len(got) != 2 || got[0] != "one two" || !strings.HasSuffix(got[1], "…") || f.Width(got[1]) > width {
		t.Errorf("the lines are %q", got)
	}
	if got := f.Wrap("short", width, 2); !slices.Equal(got, []string{"short"}) {
		t.Errorf("the lines are %q", got)
	}
}

func TestSVG(t *testing.T) {
	p, b := New(10, 10), new(strings.Builder)
	p.Shape(Style{Fill: Fade(RGB(0x1020ff), 0.5)}, Box(1, 2, 3.004, 4.5).Ring())
	p.Text(Point{}, "a<b\x07", Font{Size: 9, Color: black})
	if err := p.Write(b, "svg"); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`<path d="M1 2 4 2 4 6.5 1 6.5z" fill="#1020ff" fill-opacity="0.5"/>`, ">a&lt;b </text>"} {
		if !strings.Contains(b.String(), want) {
			t.Errorf("%s lacks %s", b, want)
		}
	}
}

func TestGIFDecodesToItsFrames(t *testing.T) {
	a := Animation{Still: New(300, 60), Frames: 4, Seconds: 0.05, Hold: 1, Overlay: func(frame int, p *Picture) {
		p.Shape(Style{Fill: RGB(0xcc2200)}, Box(float64(min(frame, 2))*70, 10, 30, 30).Ring())
	}}
	a.Still.Shape(Style{Fill: RGB(0x0066aa)}, Circle(Point{90, 30}, 25))
	var b bytes.Buffer
	if err := a.WriteGIF(&b); err != nil {
		t.Fatal(err)
	}
	g, err := gif.DecodeAll(&b)
	if err != nil || !slices.Equal(g.Delay, []int{5, 5, 5, 100}) {
		t.Fatalf("%v, %+v", err, g)
	}
	screen := image.NewRGBA(image.Rect(0, 0, 300, 60))
	for i, frame := range g.Image {
		draw.Draw(screen, frame.Rect, frame, frame.Rect.Min, draw.Over)
		want := *a.Still
		a.Overlay(i, &want)
		if !bytes.Equal(screen.Pix, want.Image(1).Pix) {
			t.Errorf("frame %d differs", i)
		}
	}
}

func TestPaletteKeepsFlatColoursExact(t *testing.T) {
	counts, flat := map[rgb]int{}, rgb{101, 99, 100}
	for grey := range 256 {
		counts[rgb{byte(grey), byte(grey), byte(grey)}] = 1
	}
	counts[flat] = 10000
	if p := choosePalette(counts, 16); p.colors[p.nearest(flat)] != flat || len(p.colors) != 16 {
		t.Errorf("the palette is %v", p.colors)
	}
}
