package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns a file's text as UTF-8 with \n line ends and ordinary spaces,
// without a Markdown fence around it. Lines keep their numbers.
//
// Bytes that are not UTF-8 are read as Windows-1252. Nothing marks a code page,
// so that is a guess, which the warning states.
func Decode(data []byte) (text, warning string, err error) {
	if decoder := markedEncoding(data); decoder != nil {
		if data, _, err = transform.Bytes(decoder, data); err != nil {
			return "", "", fmt.Errorf("broken UTF-16 text: %w", err)
		}
	}
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return "", "", errors.New("this is a spreadsheet or an archive, not text: export it as CSV")
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", "", errors.New("this is not text in UTF-8 or UTF-16: it holds zero bytes")
	}
	text = string(data)
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	if !utf8.ValidString(text) {
		text, warning = fromCodePage(text)
	}
	for _, space := range []string{"\u00a0", "\u202f", "\u3000"} {
		text = strings.ReplaceAll(text, space, " ")
	}
	text = unfence(text)
	if strings.TrimSpace(text) == "" {
		return "", "", errors.New("the input is empty")
	}
	return text, warning, nil
}

const byteOrderMark = "\ufeff"

// Stream returns r, which is UTF-8 or UTF-16, as UTF-8 with \n line ends and no byte-order mark.
func Stream(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // an error comes again at the first Read
	if decoder := markedEncoding(head); decoder != nil {
		return &lineEnds{from: transform.NewReader(buffered, decoder)}
	}
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		_, _ = buffered.Discard(len(byteOrderMark))
	}
	return &lineEnds{from: buffered}
}

// lineEnds turns \r\n and \r into \n, without waiting for the byte after a \r.
type lineEnds struct {
	from    io.Reader
	afterCR bool
}

func (l *lineEnds) Read(p []byte) (kept int, err error) {
	n, err := l.from.Read(p)
	for _, b := range p[:n] {
		skip := l.afterCR && b == '\n'
		if l.afterCR = b == '\r'; l.afterCR {
			b = '\n'
		}
		if !skip {
			p[kept] = b
			kept++
		}
	}
	return kept, err
}

// IsUTF16 reports whether Decode would take the data for UTF-16.
func IsUTF16(data []byte) bool { return markedEncoding(data) != nil }

// markedEncoding recognises UTF-16 by its byte-order mark, or by the zero bytes
// of the ASCII characters that it starts with.
func markedEncoding(head []byte) transform.Transformer {
	order := unicode.LittleEndian
	switch {
	case len(head) < 4:
		return nil
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		order = unicode.BigEndian
	default:
		return nil
	}
	return unicode.UTF16(order, unicode.UseBOM).NewDecoder()
}

func fromCodePage(s string) (text, warning string) {
	var out strings.Builder
	for i := 0; i < len(s); {
		r, size := utf8.DecodeRuneInString(s[i:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(s[i])
			if warning == "" {
				warning = fmt.Sprintf("line %d is not UTF-8 and was read as Windows-1252, so names may be garbled: save the file as UTF-8",
					1+strings.Count(s[:i], "\n"))
			}
		}
		if r >= 0x80 && r < 0xa0 { // control characters, which YAML forbids
			r = utf8.RuneError
		}
		out.WriteRune(r)
		i += size
	}
	return out.String(), warning
}

func unfence(s string) string {
	const fence = "```"
	body := strings.TrimSpace(s)
	if !strings.HasPrefix(body, fence) || !strings.HasSuffix(body, "\n"+fence) {
		return s
	}
	before := s[:strings.Index(s, fence)]
	return before + body[strings.IndexByte(body, '\n'):len(body)-len(fence)]
}
