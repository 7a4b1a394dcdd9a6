package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
)

// exitInvalid is the exit code for a bad input or command line. The others
// belong to the statuses.
const exitInvalid = 2

// exitError ends a command with another code than exitInvalid.
type exitError struct {
	code    int
	message string
}

func (e *exitError) Error() string { return e.message }

// verdict is how a command ends that has reached a status.
func verdict(status obca.Status, message string) error {
	if status == obca.OK {
		return nil
	}
	return &exitError{status.ExitCode(), string(status) + ": " + message}
}

func main() {
	postponeFirstCollection()
	os.Exit(run(untilInterrupted(os.Args[1:]), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// untilInterrupted returns a context that Ctrl-C or SIGTERM ends. A second one ends the process at once.
//
// To catch signals starts three threads, which takes a tenth as long as to park a car. So a plan does so only
// once it has run for a moment. Until then a signal ends the process, as it does while any program starts.
func untilInterrupted(args []string) context.Context {
	const moment = 10 * time.Millisecond
	ctx, cancel := context.WithCancel(context.Background())
	catch := func() {
		caught, release := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		context.AfterFunc(caught, func() {
			release()
			cancel()
		})
	}
	if len(args) > 0 && args[0] == "plan" {
		time.AfterFunc(moment, catch)
	} else {
		catch()
	}
	return ctx
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand(args...)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	code := exitInvalid
	if e, ok := errors.AsType[*exitError](err); ok {
		code = e.code
	} else if ctx.Err() != nil {
		code, err = obca.Failed.ExitCode(), errors.New("interrupted")
	}
	fmt.Fprintln(stderr, "obca:", text.Plain(strings.TrimSpace(err.Error())))
	return code
}
