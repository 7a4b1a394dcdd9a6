package canvas

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
)

func (p *Picture) writeSVG(w io.Writer) error {
	b := new(bytes.Buffer)
	fmt.Fprintf(b, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" stroke-linecap="round" stroke-linejoin="round">`+"\n", p.Width, p.Height)
	fmt.Fprintf(b, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", html.EscapeString(plain(p.Title)))
	for _, it := range p.items {
		if it.label != nil {
			it.label.writeSVG(b)
		} else {
			it.writeSVG(b)
		}
	}
	b.WriteString("</svg>\n")
	_, err := b.WriteTo(w)
	return err
}

func (it item) writeSVG(b *bytes.Buffer) {
	b.WriteString(`<path d="`)
	for _, path := range it.paths {
		separator := "M"
		for _, p := range path {
			b.WriteString(separator + number(p.X) + " " + number(p.Y))
			separator = " "
		}
		if it.closed {
			b.WriteByte('z')
		}
	}
	b.WriteString(`"` + paint("fill", it.style.Fill))
	if s := it.style; s.Stroke.A > 0 {
		fmt.Fprintf(b, `%s stroke-width="%s"`, paint("stroke", s.Stroke), number(s.Width))
		if s.Dash > 0 {
			fmt.Fprintf(b, ` stroke-dasharray="%s"`, number(s.Dash))
		}
	}
	b.WriteString("/>\n")
}

func (l *label) writeSVG(b *bytes.Buffer) {
	f := l.font
	fmt.Fprintf(b, `<text x="%s" y="%s" font-size="%s"%s`, number(l.at.X), number(l.at.Y+baselineDrop*f.Size), number(f.Size), paint("fill", f.Color))
	switch f.Align {
	case Centre:
		b.WriteString(` text-anchor="middle"`)
	case Right:
		b.WriteString(` text-anchor="end"`)
	}
	if f.Bold {
		b.WriteString(` font-weight="bold"`)
	}
	if f.Upwards {
		fmt.Fprintf(b, ` transform="rotate(-90 %s %s)"`, number(l.at.X), number(l.at.Y))
	}
	if f.Halo.A > 0 {
		fmt.Fprintf(b, `%s stroke-width="%d" paint-order="stroke"`, paint("stroke", f.Halo), haloWidth)
	}
	fmt.Fprintf(b, ">%s</text>\n", html.EscapeString(l.text))
}

func paint(property string, c Color) string {
	if c.A == 0 {
		return " " + property + `="none"`
	}
	attributes := fmt.Sprintf(` %s="#%02x%02x%02x"`, property, c.R, c.G, c.B)
	if c.A < 255 {
		attributes += fmt.Sprintf(` %s-opacity="%s"`, property, number(float64(c.A)/255))
	}
	return attributes
}

func number(v float64) string { return strconv.FormatFloat(math.Round(v*100)/100, 'f', -1, 64) }
