# shellcheck shell=bash disable=SC2016
# What the drawn consoles and menus say, with colours marked as text.awk takes them.

# plain PEN FILE
text_plain() {
    printf '`%s' "$1"
    gzip -dcf "$2" | expand | tr '`' "'"
}

# log PEN FILE: the lines of a file behind a kernel's time stamps.
text_log() {
    printf '`%s' "$1"
    gzip -dcf "$2" | tr -d '`' | awk 'NF > 2 { $1 = $1; printf "[%12.6f] %s\n", NR * NR / 7919, $0 }'
}

# status FILE: the same as the messages of services that start, a few of which fail.
text_status() {
    gzip -dcf "$1" | tr -d '`' | awk 'NF > 5 {
        if (++n % 3 == 0) print "`70         Starting `f0" $2, $3, $4 "`70..."
        else print (n % 17 ? "[`20  OK  " : "[`90FAILED") "`70] Started `f0" $2, $3, $4, $5 "`70."
    }'
}

# script FILE: a shell script with its syntax in colour.
text_script() {
    text_plain 70 "$1" | sed -E '/^ *#/ { s/.*/`60&`70/; b }
        s/"[^"]*"/`10&`70/g
        s/\<(if|then|else|fi|for|do|done|case|esac|in)\>/`b0&`70/g
        s/\$[A-Za-z_{}]+/`d0&`70/g'
}

# listing FILE: the folders around a file, in the manner of `ls -l`.
text_listing() {
    find "$(dirname "$1")/.." -mindepth 1 -type f -printf '%f %s\n' | sort | awk '
        NR % 14 == 1 { print "`a0user@board`70:`c0/srv/files`70$ ls -l" }
        { printf "-rw-r--r-- 1 root root %8d Jan %2d 10:%02d `%s%s`70\n", $2, NR % 28 + 1, NR % 60,
                 $1 ~ /png$|jpg$/ ? "d0" : $1 ~ /gz$/ ? "90" : "70", $1 }'
}

text_login() {
    printf '%s\n' '' 'Debian GNU/Linux 12 board tty1' '' 'board login: root' 'Password:' \
        'Last login: Mon Jan  9 10:21:07 UTC 2023 on tty1' 'root@board:/# _'
}

text_firmware_shell() {
    local disk
    printf '%s\n' 'UEFI Interactive Shell v2.2' 'EDK II' '`b0Mapping table'
    for disk in {0..7}; do
        printf '`b0     BLK%d:`f0 Alias(s):\n`70          PciRoot(0x0)/Pci(0x1F,0x2)/Sata(0x%d,0xFFFF,0x0)\n' \
            "$disk" "$disk"
    done
    printf '%s\n' 'Press `f0ESC`70 in 5 seconds to skip `b0startup.nsh`70.' '`b0Shell> `70_'
}

# menu DESK BOX CHOSEN BAR INDENT WIDTH ROWS ITEM...: a framed list between two bars. The first
# four are pens. In an item, _ is a space and = starts its value.
text_menu() {
    local desk=$1 box=$2 chosen=$3 bar=$4 indent=$5 width=$6 rows=$7 items=("${@:8}")
    local row item pen rule
    printf -v rule '%*s' "$width" ''
    printf '`%s  Setup    Main    Advanced    Boot    Security    Exit\n`%s\n' "$bar" "$desk"
    printf '%*s`%s+%s+`%s\n' "$indent" '' "$box" "${rule// /\~}" "$desk"
    for ((row = 0; row < rows; row++)); do
        item=${items[row]:-}
        item=${item//_/ }
        [[ $item != *=* ]] || printf -v item '%-24s[%s]' "${item%=*}" "${item#*=}"
        pen=$box
        [ "$row" != 1 ] || pen=$chosen
        printf '%*s`%s|`%s %-*s`%s|`%s\n' "$indent" '' "$box" "$pen" $((width - 1)) "$item" "$box" "$desk"
    done
    printf '%*s`%s+%s+`%s\n\n' "$indent" '' "$box" "${rule// /\~}" "$desk"
    printf '`%s  Arrows: Move   Enter: Select   F10: Save and exit   Esc: Back\n`%s\n' "$bar" "$desk"
}

# setup, boot and choices take the arguments of menu, without the items.
text_setup() {
    text_menu "$@" System_Time=10:21:07 System_Date=01/09/2023 _ Quick_Boot=Enabled \
        Boot_Display=LVDS Panel_Type=1024x768_24_bit Backlight_Control=PWM Spread_Spectrum=Disabled \
        _ SATA_Mode=AHCI USB_Legacy_Support=Auto Watchdog=Disabled Power_Loss=Last_State _ \
        Total_Memory=4096_MB Processor_Speed=1600_MHz
}

text_boot() {
    text_menu "$@" Debian_GNU/Linux Advanced_options_for_Debian_GNU/Linux Memory_test \
        UEFI_Firmware_Settings
}

text_choices() {
    text_menu "$@" 1_System_Options=Name_and_password 2_Display_Options=Size_and_blanking \
        3_Interfaces=I2C,_SPI,_serial 4_Performance=Clock_and_fan 5_Localisation=Language_and_time \
        6_Advanced_Options=Storage_and_network 8_Update=Newest_version 9_About=This_tool
}
