/* Turns SDL's events into the viewer's input. */
#include "window/events.h"

#include "state/input.h"

/* Keys that type a character arrive as text instead, so that they work in any keyboard layout. */
static int key_of(SDL_Keysym pressed)
{
    static const struct {
        SDL_Keycode code;
        int plain;
        int shifted;
    } keys[] = {{SDLK_ESCAPE, KEY_ESCAPE},
                {SDLK_BACKSPACE, KEY_BACKSPACE},
                {SDLK_TAB, KEY_TAB, KEY_BACK_TAB},
                {SDLK_HOME, KEY_HOME},
                {SDLK_END, KEY_END},
                {SDLK_PAGEUP, KEY_PAGE_UP},
                {SDLK_PAGEDOWN, KEY_PAGE_DOWN},
                {SDLK_LEFT, KEY_LEFT, KEY_PIN_LEFT},
                {SDLK_RIGHT, KEY_RIGHT, KEY_PIN_RIGHT},
                {SDLK_UP, KEY_PIN_UP, KEY_PIN_UP},
                {SDLK_DOWN, KEY_PIN_DOWN, KEY_PIN_DOWN},
                {SDLK_F1, '?'}};
    if (pressed.mod & KMOD_CTRL)
        return pressed.sym == SDLK_c ? KEY_COPY : 0;
    for (size_t i = 0; i < COUNT(keys) && !(pressed.mod & KMOD_ALT); i++)
        if (keys[i].code == pressed.sym)
            return pressed.mod & KMOD_SHIFT ? keys[i].shifted : keys[i].plain;
    return 0;
}

static void move_to(const event_state *state, viewer *view, int x, int y)
{
    input_move(view, (point){(int)(x * state->pixels_per_unit), (int)(y * state->pixels_per_unit)});
}

/* Files that are dropped together are one capture. */
static void open_dropped(event_state *state, viewer *view)
{
    if (state->dropped_count > 0)
        viewer_open(view, (const char *const *)state->dropped, state->dropped_count);
    while (state->dropped_count > 0)
        SDL_free(state->dropped[--state->dropped_count]);
}

static void apply_button(const event_state *state, viewer *view, const SDL_MouseButtonEvent *button)
{
    move_to(state, view, button->x, button->y);
    if (button->button == SDL_BUTTON_LEFT && button->state == SDL_PRESSED)
        input_press(view);
    else if (button->button == SDL_BUTTON_LEFT)
        input_release(view);
}

bool event_apply(event_state *state, viewer *view, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_QUIT:
        return input_key(view, 'q');
    case SDL_KEYDOWN:
        return input_key(view, key_of(event->key.keysym));
    case SDL_TEXTINPUT:
        return input_key(view, (unsigned char)event->text.text[0]);
    case SDL_MOUSEMOTION:
        move_to(state, view, event->motion.x, event->motion.y);
        return true;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        apply_button(state, view, &event->button);
        return true;
    case SDL_MOUSEWHEEL:
        input_wheel(view, event->wheel.y);
        return true;
    case SDL_DROPFILE:
    case SDL_DROPTEXT:
        if (event->type == SDL_DROPFILE && state->dropped_count < MAX_DROPPED)
            state->dropped[state->dropped_count++] = event->drop.file;
        else
            SDL_free(event->drop.file);
        return false;
    case SDL_DROPCOMPLETE:
        open_dropped(state, view);
        return true;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE && view->drag == DRAG_NONE)
            input_move(view, (point){-1, -1});
        return true;
    default:
        return false;
    }
}
