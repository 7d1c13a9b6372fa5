#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_mimopilot_EXPORTS
#define MIMOPILOT_API __GR_ATTR_EXPORT
#else
#define MIMOPILOT_API __GR_ATTR_IMPORT
#endif
