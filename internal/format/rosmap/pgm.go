package rosmap

import (
	"bytes"
	"errors"
	"fmt"
)

// decodePGM reads a binary (P5) or plain (P2) portable grey map of any depth.
func decodePGM(data []byte) (*picture, error) {
	s := pgmScanner{data[2:]}
	width, height, white := s.number(), s.number(), s.number()
	if width < 0 || height < 0 || white < 1 || white > 65535 || len(s.rest) == 0 {
		return nil, errors.New("the PGM header is not a width, a height and a white level from 1 to 65535")
	}
	if err := checkSize(width, height); err != nil {
		return nil, err
	}
	count, next, bytesEach := width*height, s.number, 1
	if binary := data[1] == '5'; binary && white > 255 {
		next, bytesEach = s.word, 2
	} else if binary {
		next = s.byte
	}
	if s.endHeader(count * bytesEach); len(s.rest) < count*bytesEach {
		return nil, fmt.Errorf("the image is cut short: it has too few bytes for %d × %d pixels", width, height)
	}
	p := &picture{width: width, height: height}
	if data[1] == '5' && white == 255 {
		p.grey = s.rest[:count]
		return p, nil
	}
	p.grey = make([]uint8, count)
	for i := range p.grey {
		level := next()
		if level < 0 || level > white {
			return nil, fmt.Errorf("pixel %d of row %d is missing or not a level from 0 to %d", i%width+1, i/width+1, white)
		}
		p.grey[i] = uint8((level*255 + white/2) / white)
	}
	return p, nil
}

type pgmScanner struct{ rest []byte }

// endHeader passes the one byte of space before the pixels. If a comment comes first, some writers take
// the end of its line for that space and others add one, so the number of bytes that the pixels need decides.
func (s *pgmScanner) endHeader(pixelBytes int) {
	if s.rest[0] != '#' {
		s.rest = s.rest[1:]
		return
	}
	end := bytes.IndexAny(s.rest, "\r\n")
	if end < 0 {
		end = len(s.rest) - 1
	}
	if s.rest = s.rest[end+1:]; len(s.rest) == pixelBytes+1 && bytes.ContainsAny(s.rest[:1], " \t\r\n") {
		s.rest = s.rest[1:]
	}
}

func (s *pgmScanner) byte() int {
	b := s.rest[0]
	s.rest = s.rest[1:]
	return int(b)
}

func (s *pgmScanner) word() int { return s.byte()<<8 | s.byte() }

// number reads a decimal number after any space and comments, or returns -1.
func (s *pgmScanner) number() int {
	for inComment := false; len(s.rest) > 0; s.rest = s.rest[1:] {
		c := s.rest[0]
		inComment = c == '#' || inComment && c != '\n' && c != '\r'
		if !inComment && c > ' ' {
			break
		}
	}
	n := -1
	for len(s.rest) > 0 && s.rest[0] >= '0' && s.rest[0] <= '9' {
		if n > MaxPixels {
			return -1
		}
		n = 10*max(n, 0) + s.byte() - '0'
	}
	return n
}
