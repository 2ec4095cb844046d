// A grey ramp, colours and a moving square, for Qt Quick's `qml`.
import QtQuick

Window {
    width: 256; height: 144; visible: true; color: "black"
    flags: Qt.FramelessWindowHint

    Rectangle {
        width: 256; height: 48
        gradient: Gradient {
            orientation: Gradient.Horizontal
            GradientStop { position: 0; color: "black" }
            GradientStop { position: 1; color: "white" }
        }
    }
    Row {
        y: 48
        Repeater {
            model: ["#e74040", "#40da40", "#4040f3", "#e7da40",
                    "#40cbda", "#da40cb", "#cba089", "#7ca0cb"]
            Rectangle { width: 32; height: 48; color: modelData }
        }
    }
    Rectangle {
        y: 96; width: 48; height: 48; color: "#bcbcbc"
        NumberAnimation on x { from: 0; to: 208; duration: 1700; loops: Animation.Infinite }
    }
}
