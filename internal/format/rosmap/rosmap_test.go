package rosmap

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
)

const (
	settingsText = "image: room.img\nresolution: 0.05\norigin: [1, -2, 0.5]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
	// The grey levels of a 3 × 2 image, from the top.
	levels    = "\x00\x59\x5a\xcd\xce\xff"
	binaryPGM = "P5\n# a comment\n3 2\n255\n" + levels
)

func load(t *testing.T, settings, picture string) (*Map, error) {
	folder := t.TempDir()
	path := filepath.Join(folder, "room.yaml")
	if err := errors.Join(os.WriteFile(path, []byte(settings), 0o600), os.WriteFile(filepath.Join(folder, "room.img"), []byte(picture), 0o600)); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func encoded(t testing.TB, encode func(io.Writer, image.Image) error, img image.Image) string {
	var out bytes.Buffer
	if err := encode(&out, img); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func greyImage() *image.Gray {
	return &image.Gray{Pix: []byte(levels), Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
}

func TestEveryImageFormatGivesTheSameCells(t *testing.T) {
	colour, deep := image.NewRGBA(image.Rect(0, 0, 3, 2)), image.NewGray16(image.Rect(0, 0, 3, 2))
	for i, level := range []byte(levels) {
		colour.Set(i%3, i/3, color.Gray{level})
		deep.Set(i%3, i/3, color.Gray{level})
	}
	for name, picture := range map[string]string{
		"binary PGM":        binaryPGM,
		"comment last":      "P5 3 2 255#ab\n" + levels,
		"comment and space": "P5 3 2 255#ab\n\n" + levels,
		"comment in CRLF":   "P5 3 2 255#ab\r\n" + levels,
		"plain PGM":         "P2 3 2 255\r\n0 89 90 # a comment\r\n205 206 255",
		"16-bit PGM":        "P5 3 2 65535 " + string(deep.Pix),
		"grey PNG":          encoded(t, png.Encode, greyImage()),
		"16-bit PNG":        encoded(t, png.Encode, deep),
		"colour PNG":        encoded(t, png.Encode, colour),
		"palette BMP":       encoded(t, bmp.Encode, greyImage()),
		"colour BMP":        encoded(t, bmp.Encode, colour),
	} {
		m, err := load(t, settingsText, picture)
		if err != nil {
			t.Fatal(name, err)
		}
		if !slices.Equal(m.Cells, []int8{-1, 0, 0, 100, 100, -1}) || m.Width != 3 || m.Resolution != 0.05 || m.Origin != [3]float64{1, -2, 0.5} {
			t.Errorf("%s: got %+v", name, m)
		}
	}
}

func TestModesNegationAndAlpha(t *testing.T) {
	img := image.NewNRGBA(image.Rect(0, 0, 6, 1))
	for x, c := range []color.NRGBA{{0, 0, 0, 255}, {100, 100, 100, 255}, {153, 153, 153, 255}, {255, 255, 255, 255}, {0, 0, 0, 254}, {0, 255, 0, 255}} {
		img.SetNRGBA(x, 0, c)
	}
	for _, c := range []struct {
		old, new string
		want     []int8
	}{
		{"", "", []int8{100, -1, -1, 0, -1, -1}},
		{"negate: 0", "negate: true", []int8{0, -1, -1, 100, -1, -1}},
		{"negate: 0", "negate: 0\nmode: Scale", []int8{100, 91, 45, 0, -1, 48}},
		{"negate: 0", "negate: 1\nmode: raw", []int8{0, 100, -1, -1, 0, -1}},
		{"0.65\nfree_thresh: 0.196", "1\nfree_thresh: 0", []int8{100, -1, -1, 0, -1, -1}}, // both thresholds are inclusive
	} {
		m, err := load(t, strings.Replace(settingsText, c.old, c.new, 1), encoded(t, png.Encode, img))
		if err != nil || !slices.Equal(m.Cells, c.want) {
			t.Errorf("%q: got %v, %v, want %v", c.new, m, err, c.want)
		}
	}
}

func TestTransparentPixelsReadAlikeAtBothDepths(t *testing.T) {
	deep := image.NewNRGBA64(image.Rect(0, 0, 3, 1))
	for x, c := range []color.NRGBA64{{100 * 257, 100 * 257, 100 * 257, 0}, {65535, 65535, 65535, 65534}, {0, 0, 0, 0}} {
		deep.SetNRGBA64(x, 0, c)
	}
	for mode, want := range map[string][]int8{"raw": {100, -1, 0}, "trinary": {-1, -1, -1}} {
		if m, err := load(t, settingsText+"mode: "+mode, encoded(t, png.Encode, deep)); err != nil || !slices.Equal(m.Cells, want) {
			t.Errorf("%s: got %+v, %v, want %v", mode, m, err, want)
		}
	}
}

func TestFaultsNameTheFileAndTheCause(t *testing.T) {
	for _, c := range []struct{ old, new, picture, want string }{
		{"0.05", "-1", binaryPGM, "room.yaml:2: resolution: must be positive"},
		{", 0.5]", "]", binaryPGM, "room.yaml:3: origin: expected 3 numbers"},
		{"negate: 0\n", "", binaryPGM, `the key "negate" is missing`},
		{"0.65", "65", binaryPGM, "room.yaml:5: occupied_thresh: must be between 0 and 1"},
		{"0.196", "0.9", binaryPGM, "room.yaml:6: free_thresh: is above"},
		{"negate: 0", "negate: 0\nmode: ternary", binaryPGM, `did you mean "trinary"?`},
		{"room.img", "other.img", binaryPGM, "room.yaml:1: image: "},
		{"", "", "GIF89a", "room.img: this is not a PGM, PNG, BMP or JPEG"},
		{"", "", binaryPGM[:len(binaryPGM)-1], "cut short"},
		{"", "", "P5 50000 50000 255 ", "more than the limit"},
		{"", "", "P2 2 1 15 3 16", "pixel 2 of row 1"},
		{"", "", "P5 0 1 255 ", "no pixels"},
		{"", "", encoded(t, png.Encode, greyImage())[:50], "cannot read the image"},
	} {
		if _, err := load(t, strings.Replace(settingsText, c.old, c.new, 1), c.picture); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func asJPEG(w io.Writer, img image.Image) error { return jpeg.Encode(w, img, nil) }

func TestAJPEGIsRead(t *testing.T) {
	grey, colour := image.NewGray(image.Rect(0, 0, 21, 16)), image.NewRGBA(image.Rect(0, 0, 21, 16))
	for i := range 21 * 8 { // the upper half is white
		grey.Set(i%21, i/21, color.White)
		colour.Set(i%21, i/21, color.White)
	}
	for _, img := range []image.Image{grey, colour} {
		m, err := load(t, settingsText, encoded(t, asJPEG, img))
		if err != nil || !slices.Equal(m.Cells, slices.Concat(slices.Repeat([]int8{Occupied}, 21*8), make([]int8, 21*8))) {
			t.Errorf("%+v, %v", m, err)
		}
	}
}

func FuzzDecodeImage(f *testing.F) {
	for _, picture := range []string{binaryPGM, "P2 2 1 15 3 4", "P5 1 1 999 ab", encoded(f, png.Encode, greyImage()), encoded(f, bmp.Encode, greyImage()), encoded(f, asJPEG, greyImage())} {
		f.Add([]byte(picture))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := decodeImage(data); err == nil && (p.width < 1 || len(p.grey) != p.width*p.height) {
			t.Errorf("%d levels for %d × %d pixels", len(p.grey), p.width, p.height)
		}
	})
}

func FuzzSettings(f *testing.F) {
	f.Add(settingsText)
	f.Add(settingsText + "mode: scale\n")
	f.Fuzz(func(t *testing.T, source string) {
		s, _, err := parseSettings([]byte(source))
		for grey := 0; err == nil && grey < 256; grey++ {
			if v := s.occupancy(uint8(grey)); v < Unknown || v > Occupied || !(s.resolution > 0) {
				t.Fatalf("%+v gives grey %d the value %d", s, grey, v)
			}
		}
	})
}
