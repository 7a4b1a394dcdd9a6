//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// In all kernels AX counts the rows up to CX, and SI has the slacks.

#define BEGIN \
	VXORPD Y15, Y15, Y15; \
	XORQ   AX, AX; \
	TESTQ  CX, CX; \
	JEQ    done

#define REPEAT \
	ADDQ $4, AX; \
	CMPQ AX, CX; \
	JLT  rows

// SLACKS loads four into Y0, and the mask of the equalities among them into Y1.
#define SLACKS \
	VMOVUPD (SI)(AX*8), Y0; \
	VCMPPD  $0, Y15, Y0, Y1

// FOLD combines the lanes of a register into its lowest.
#define FOLD(op, wide, low) \
	VEXTRACTF128 $1, wide, X0; \
	op           X0, low, low; \
	VUNPCKHPD    low, low, X0; \
	op           X0, low, low

#define CONSTANT(bits, wide) \
	MOVQ         $bits, AX; \
	VMOVQ        AX, X0; \
	VPBROADCASTQ X0, wide

// Where either operand is NaN, VMAXPD and VMINPD give the one that is written first.
TEXT ·advanceAVX2(SB), NOSPLIT, $0-88
	MOVQ         out_base+0(FP), DI
	MOVQ         out_len+8(FP), CX
	MOVQ         from_base+24(FP), SI
	MOVQ         by_base+48(FP), DX
	VBROADCASTSD length+72(FP), Y8
	VBROADCASTSD kept+80(FP), Y9
	BEGIN

rows:
	VMOVUPD     (SI)(AX*8), Y0
	VMULPD      Y0, Y9, Y1
	VFMADD231PD (DX)(AX*8), Y8, Y0
	VMAXPD      Y0, Y1, Y0
	VMOVUPD     Y0, (DI)(AX*8)
	REPEAT

done:
	VZEROUPPER
	RET

TEXT ·stiffenAVX2(SB), NOSPLIT, $0-40
	MOVQ         r+0(FP), AX
	MOVQ         rowState_multipliers(AX), R8
	MOVQ         rowState_stiffness(AX), R9
	MOVQ         slacks_base+8(FP), SI
	MOVQ         slacks_len+16(FP), CX
	VBROADCASTSD spring+32(FP), Y8
	BEGIN

rows:
	SLACKS
	VMOVUPD   (R8)(AX*8), Y2
	VDIVPD    Y0, Y2, Y2
	VBLENDVPD Y1, Y8, Y2, Y2
	VMOVUPD   Y2, (R9)(AX*8)
	REPEAT

done:
	VZEROUPPER
	RET

#define STATE \
	MOVQ rowState_multipliers(AX), R8; \
	MOVQ rowState_stiffness(AX), R9; \
	MOVQ rowState_pull(AX), R10; \
	MOVQ rowState_residual(AX), R11

TEXT ·pullAVX2(SB), NOSPLIT, $0-40
	MOVQ         r+0(FP), AX
	STATE
	MOVQ         slacks_base+8(FP), SI
	MOVQ         slacks_len+16(FP), CX
	VBROADCASTSD barrier+32(FP), Y8
	BEGIN

rows:
	SLACKS
	VDIVPD       Y0, Y8, Y2
	VBLENDVPD    Y1, (R8)(AX*8), Y2, Y2
	VMOVUPD      (R9)(AX*8), Y3
	VFNMADD231PD (R11)(AX*8), Y3, Y2
	VMOVUPD      Y2, (R10)(AX*8)
	REPEAT

done:
	VZEROUPPER
	RET

// Y8 to Y10 gather the results.
TEXT ·completeAVX2(SB), NOSPLIT, $0-88
	MOVQ   r+0(FP), AX
	STATE
	MOVQ   slacks_base+8(FP), SI
	MOVQ   slacks_len+16(FP), CX
	MOVQ   changes_base+32(FP), DX
	MOVQ   d+56(FP), AX
	MOVQ   rowStep_slacks(AX), DI
	MOVQ   rowStep_multipliers(AX), BX
	VXORPD Y8, Y8, Y8
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	BEGIN

rows:
	SLACKS
	VMOVUPD      (DX)(AX*8), Y2
	VMOVUPD      (R8)(AX*8), Y3
	VMOVUPD      (R10)(AX*8), Y4
	VFNMADD231PD (R9)(AX*8), Y2, Y4
	VSUBPD       Y3, Y4, Y4          // Δz
	VMOVUPD      Y4, (BX)(AX*8)
	VADDPD       (R11)(AX*8), Y2, Y2
	VANDNPD      Y2, Y1, Y2          // Δs
	VMOVUPD      Y2, (DI)(AX*8)
	VDIVPD       Y0, Y2, Y2
	VDIVPD       Y3, Y4, Y4
	VANDNPD      Y2, Y1, Y2
	VANDNPD      Y4, Y1, Y4
	VADDPD       Y2, Y8, Y8
	VMINPD       Y9, Y2, Y9
	VMINPD       Y10, Y4, Y10
	REPEAT

done:
	FOLD(VADDPD, Y8, X8)
	FOLD(VMINPD, Y9, X9)
	FOLD(VMINPD, Y10, X10)
	VMOVSD X8, growth+64(FP)
	VMOVSD X9, primal+72(FP)
	VMOVSD X10, dual+80(FP)
	VZEROUPPER
	RET

// Y8 to Y11 gather the results.
TEXT ·settleAVX2(SB), NOSPLIT, $0-80
	MOVQ    slacks_base+0(FP), SI
	MOVQ    slacks_len+8(FP), CX
	MOVQ    rows_base+24(FP), DX
	CONSTANT(0x3ff0000000000000, Y12) // 1
	CONSTANT(0x000fffffffffffff, Y13) // a mantissa's bits
	CONSTANT(0x7fffffffffffffff, Y14) // all but the sign
	VXORPD  Y8, Y8, Y8
	VXORPD  Y9, Y9, Y9
	VMOVAPD Y12, Y10
	VPXOR   Y11, Y11, Y11
	BEGIN

rows:
	SLACKS
	VMOVUPD   (DX)(AX*8), Y2
	VADDPD    Y2, Y2, Y3
	VCMPPD    $1, Y3, Y0, Y3  // slack < 2·row
	VANDNPD   Y3, Y1, Y3
	VBLENDVPD Y3, Y2, Y0, Y0
	VMOVUPD   Y0, (SI)(AX*8)
	VSUBPD    Y0, Y2, Y2
	VANDPD    Y14, Y2, Y2
	VADDPD    Y2, Y8, Y8
	VMAXPD    Y9, Y2, Y9
	VBLENDVPD Y1, Y12, Y0, Y0
	VMULPD    Y0, Y10, Y10
	VPSRLQ    $52, Y10, Y2
	VPADDQ    Y2, Y11, Y11
	VANDPD    Y13, Y10, Y10
	VORPD     Y12, Y10, Y10
	REPEAT

done:
	FOLD(VADDPD, Y8, X8)
	FOLD(VMAXPD, Y9, X9)
	FOLD(VMULPD, Y10, X10)
	FOLD(VPADDQ, Y11, X11)
	VCMPPD $3, X8, X8, X0     // a NaN in the sum goes to the most too
	VORPD  X0, X9, X9
	VMOVSD X8, sum+48(FP)
	VMOVSD X9, worst+56(FP)
	VMOVSD X10, mantissa+64(FP)
	VMOVQ  X11, AX
	IMULQ  $1023, CX          // the exponents' bias
	SUBQ   CX, AX
	MOVQ   AX, exponent+72(FP)
	VZEROUPPER
	RET

TEXT ·moveMultipliersAVX2(SB), NOSPLIT, $0-80
	MOVQ         multipliers_base+0(FP), DI
	MOVQ         steps_base+24(FP), DX
	MOVQ         slacks_base+48(FP), SI
	MOVQ         slacks_len+56(FP), CX
	CONSTANT(0x3ff0000000000000, Y13)
	MOVQ         m+72(FP), AX
	VBROADCASTSD dualMove_length(AX), Y8
	VBROADCASTSD dualMove_equalityLength(AX), Y9
	VBROADCASTSD dualMove_kept(AX), Y10
	VBROADCASTSD dualMove_least(AX), Y11
	VBROADCASTSD dualMove_most(AX), Y12
	BEGIN

rows:
	SLACKS
	VMOVUPD     (DI)(AX*8), Y2
	VMULPD      Y2, Y10, Y3
	VBLENDVPD   Y1, Y9, Y8, Y4
	VFMADD231PD (DX)(AX*8), Y4, Y2
	VDIVPD      Y0, Y13, Y0
	VMULPD      Y0, Y11, Y4
	VMULPD      Y0, Y12, Y5
	VMAXPD      Y2, Y3, Y3
	VMAXPD      Y3, Y4, Y3
	VMINPD      Y3, Y5, Y3
	VBLENDVPD   Y1, Y2, Y3, Y2
	VMOVUPD     Y2, (DI)(AX*8)
	REPEAT

done:
	VZEROUPPER
	RET
