package main

import (
	"fmt"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/dev/compat"
)

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		eachCommand(sub, visit)
	}
}

func TestTheProgramKeepsItsFlagsAndExitCodes(t *testing.T) {
	var features []string
	eachCommand(newRootCommand(), func(cmd *cobra.Command) {
		if cmd.Name() == workerCommand {
			return
		}
		features = append(features, cmd.CommandPath())
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			flag := cmd.CommandPath() + " --" + f.Name
			if features = append(features, flag); f.Shorthand != "" {
				features = append(features, flag+" is also -"+f.Shorthand)
			}
			if complete, ok := cmd.GetFlagCompletionFunc(f.Name); ok {
				words, _ := complete(cmd, nil, "")
				for _, word := range words {
					features = append(features, flag+" takes "+word)
				}
			}
		})
	})
	for _, status := range []obca.Status{obca.OK, obca.Failed, obca.Tight, obca.Colliding} {
		features = append(features, fmt.Sprintf("exit code %d is %s", status.ExitCode(), status))
	}
	if err := compat.Compare("../../api/program.txt", features); err != nil {
		t.Error(err)
	}
}
