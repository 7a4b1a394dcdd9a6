package canvas

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"io"
	"math"
	"slices"
)

// Animation is a picture with a changing overlay.
type Animation struct {
	Still   *Picture
	Frames  int
	Seconds float64 // for each frame
	Hold    float64 // for the last, before it starts again
	Overlay func(frame int, p *Picture)
}

// unchanged is the palette's transparent entry.
const unchanged = 255

// WriteGIF encodes the animation, one pixel to a unit. The standard encoder wants all the frames
// in memory at once; this one holds two, and writes only the pixels that change.
func (a Animation) WriteGIF(w io.Writer) error {
	still := a.Still.Image(1)
	now, last := image.NewRGBA(still.Rect), image.NewRGBA(still.Rect)
	draw := func(frame int) {
		overlay := New(a.Still.Width, a.Still.Height)
		a.Overlay(frame, overlay)
		copy(now.Pix, still.Pix)
		overlay.drawOver(now, 1)
	}
	counts := map[rgb]int{}
	for quarter := range 5 {
		draw(quarter * (a.Frames - 1) / 4)
		countColors(now, counts)
	}
	g := gifWriter{palette: choosePalette(counts, unchanged)}
	g.writeHeader(still.Rect.Size())
	for frame := range a.Frames {
		draw(frame)
		seconds := a.Seconds
		if frame == a.Frames-1 {
			seconds = a.Hold
		}
		if err := g.writeFrame(now, last, seconds); err != nil {
			return err
		}
		if _, err := g.out.WriteTo(w); err != nil {
			return err
		}
		now, last = last, now
	}
	_, err := io.WriteString(w, ";")
	return err
}

// gifWriter writes the blocks of GIF89a to a buffer.
type gifWriter struct {
	out     bytes.Buffer
	palette *palette
	indices []byte
	packed  bytes.Buffer
}

func (g *gifWriter) writeShorts(values ...int) {
	for _, v := range values {
		g.out.Write(binary.LittleEndian.AppendUint16(nil, uint16(v)))
	}
}

func (g *gifWriter) writeHeader(size image.Point) {
	g.out.WriteString("GIF89a")
	g.writeShorts(size.X, size.Y)
	g.out.Write([]byte{0xf7, 0, 0}) // a global table of 256 colours follows
	var table [256]rgb
	copy(table[:], g.palette.colors)
	for _, c := range table {
		g.out.Write(c[:])
	}
	g.out.WriteString("\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00") // loop for ever
}

// writeFrame writes the pixels of now that differ from last, which is all of them while last is still transparent.
func (g *gifWriter) writeFrame(now, last *image.RGBA, seconds float64) error {
	area := changedArea(now, last)
	g.indices = g.indices[:0]
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for at := now.PixOffset(area.Min.X, y); at < now.PixOffset(area.Max.X, y); at += 4 {
			index := byte(unchanged)
			if [4]byte(now.Pix[at:]) != [4]byte(last.Pix[at:]) {
				index = g.palette.nearest(rgb(now.Pix[at:]))
			}
			g.indices = append(g.indices, index)
		}
	}
	g.packed.Reset()
	packer := lzw.NewWriter(&g.packed, lzw.LSB, 8)
	if _, err := packer.Write(g.indices); err != nil {
		return err
	}
	if err := packer.Close(); err != nil {
		return err
	}

	g.out.Write([]byte{0x21, 0xf9, 4, 0b101}) // graphic control: keep the frame, which has a transparent colour
	g.writeShorts(int(math.Round(100 * seconds)))
	g.out.Write([]byte{unchanged, 0, ','})
	g.writeShorts(area.Min.X, area.Min.Y, area.Dx(), area.Dy())
	g.out.Write([]byte{0, 8}) // no table of its own; 8-bit codes
	for block := range slices.Chunk(g.packed.Bytes(), 255) {
		g.out.WriteByte(byte(len(block)))
		g.out.Write(block)
	}
	return g.out.WriteByte(0)
}

// changedArea returns the rows that differ, and one pixel if none does.
func changedArea(now, last *image.RGBA) image.Rectangle {
	var area image.Rectangle
	for y := range now.Rect.Dy() {
		if from, to := y*now.Stride, (y+1)*now.Stride; !bytes.Equal(now.Pix[from:to], last.Pix[from:to]) {
			area = area.Union(image.Rect(0, y, now.Rect.Dx(), y+1))
		}
	}
	if area.Empty() {
		return image.Rect(0, 0, 1, 1)
	}
	return area
}
