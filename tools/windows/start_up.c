/* The few symbols that a Rust DLL expects from the static part of MSVC's runtime, which is not free to ship. */
#include <windows.h>

/* The linker sorts sections by the text after "$", so these pairs enclose what Rust puts between them:
   the thread-local variables, and the functions to call as threads start and end. */
__attribute__((section(".tls"))) char _tls_start = 0;
__attribute__((section(".tls$ZZZ"))) char _tls_end = 0;
__attribute__((section(".CRT$XLA"), used)) static const PIMAGE_TLS_CALLBACK before_callbacks = NULL;
__attribute__((section(".CRT$XLZ"), used)) static const PIMAGE_TLS_CALLBACK after_callbacks = NULL;

ULONG _tls_index;
const IMAGE_TLS_DIRECTORY64 _tls_used = {
    .StartAddressOfRawData = (ULONGLONG)&_tls_start,
    .EndAddressOfRawData = (ULONGLONG)&_tls_end,
    .AddressOfIndex = (ULONGLONG)&_tls_index,
    .AddressOfCallBacks = (ULONGLONG)(&before_callbacks + 1),
};

/* Only has to exist, once any code uses floating point. */
int _fltused;

/* A panic is thrown as a C++ exception, whose type points to type_info's virtual table. Nothing calls it. */
const void *const type_info_table __asm__("\"??_7type_info@@6B@\"") = NULL;

/* GCC's stack probe does the same as Microsoft's, under another name. */
__asm__(".text\n"
        ".globl __chkstk\n"
        "__chkstk: jmp ___chkstk_ms\n");

BOOL WINAPI _DllMainCRTStartup(HINSTANCE library, DWORD event, LPVOID reserved) { return TRUE; }
