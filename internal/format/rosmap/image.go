package rosmap

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"slices"

	"golang.org/x/image/bmp"
)

// picture is an image's grey levels, row by row from the top.
type picture struct {
	width, height int
	grey          []uint8
	mean          []uint8 // of the colour channels; nil if it is grey throughout
	translucent   []bool  // nil if every pixel is opaque
}

// The most pixels that a byte of a file can hold. Decoders allocate for the size that the header claims.
const (
	deflatedPixels = 8 * 1032 // no pixel takes less than a bit, and deflate packs at most 1032 to 1
	jpegPixels     = 8 * 64   // no block of 8 × 8 takes less than a bit
)

func decodeImage(data []byte) (*picture, error) {
	switch {
	case bytes.HasPrefix(data, []byte("P5")), bytes.HasPrefix(data, []byte("P2")):
		return decodePGM(data)
	case bytes.HasPrefix(data, []byte("\x89PNG")):
		return decodeWith(data, png.DecodeConfig, png.Decode, deflatedPixels)
	case bytes.HasPrefix(data, []byte("BM")):
		return decodeWith(data, bmp.DecodeConfig, bmp.Decode, deflatedPixels)
	case bytes.HasPrefix(data, []byte("\xff\xd8")):
		return decodeWith(data, jpeg.DecodeConfig, jpeg.Decode, jpegPixels)
	}
	return nil, errors.New("this is not a PGM, PNG, BMP or JPEG image")
}

func checkSize(width, height int) error {
	if width < 1 || height < 1 {
		return errors.New("the image has no pixels")
	}
	if width > MaxPixels/height {
		return fmt.Errorf("the image has %d × %d pixels, more than the limit of %d", width, height, MaxPixels)
	}
	return nil
}

func decodeWith(data []byte, header func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error), perByte int) (*picture, error) {
	config, err := header(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("cannot read the image: %w", err)
	}
	if err := checkSize(config.Width, config.Height); err != nil {
		return nil, err
	}
	if config.Width*config.Height/perByte > len(data) {
		return nil, errors.New("the image is cut short")
	}
	img, err := decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("cannot read the image: %w", err)
	}
	return flatten(img), nil
}

func flatten(img image.Image) *picture {
	size := img.Bounds().Size()
	p := &picture{width: size.X, height: size.Y}
	if g, ok := img.(*image.Gray); ok && g.Stride == size.X {
		p.grey = g.Pix
		return p
	}
	p.grey = make([]uint8, size.X*size.Y)
	at := pixelsOf(img)
	for y := range size.Y {
		for x := range size.X {
			c := at(x, y)
			p.grey[y*size.X+x] = uint8((299*int(c.R) + 587*int(c.G) + 114*int(c.B) + 500) / 1000) // Rec. 601 luma
			mean := uint8((int(c.R) + int(c.G) + int(c.B) + 1) / 3)
			if p.mean == nil && mean != p.grey[y*size.X+x] {
				p.mean = slices.Clone(p.grey)
			}
			if p.mean != nil {
				p.mean[y*size.X+x] = mean
			}
			if c.A < 255 {
				if p.translucent == nil {
					p.translucent = make([]bool, len(p.grey))
				}
				p.translucent[y*size.X+x] = true
			}
		}
	}
	return p
}

// pixelsOf reads the common kinds of image without an allocation for each pixel.
func pixelsOf(img image.Image) func(x, y int) color.NRGBA {
	switch img := img.(type) {
	case *image.NRGBA:
		return img.NRGBAAt
	case *image.NRGBA64: // a conversion would multiply by alpha first, and lose a transparent pixel's colour
		return func(x, y int) color.NRGBA {
			c := img.NRGBA64At(x, y)
			narrow := func(v uint16) uint8 { return uint8(v >> 8) }
			return color.NRGBA{narrow(c.R), narrow(c.G), narrow(c.B), uint8(c.A / 257)} // only 65535 is opaque
		}
	case *image.RGBA: // the decoders use it for opaque images only
		return func(x, y int) color.NRGBA { return color.NRGBA(img.RGBAAt(x, y)) }
	case *image.Gray:
		return func(x, y int) color.NRGBA {
			grey := img.GrayAt(x, y).Y
			return color.NRGBA{grey, grey, grey, 255}
		}
	case *image.YCbCr:
		return func(x, y int) color.NRGBA {
			c := img.YCbCrAt(x, y)
			r, g, b := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
			return color.NRGBA{r, g, b, 255}
		}
	case *image.Paletted:
		var palette [256]color.NRGBA
		for i, c := range img.Palette {
			palette[i] = color.NRGBAModel.Convert(c).(color.NRGBA)
		}
		return func(x, y int) color.NRGBA { return palette[img.ColorIndexAt(x, y)] }
	}
	return func(x, y int) color.NRGBA { return color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA) }
}
